//! A queue of events whose times are roots of polynomials.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Algebraic, Polynomial};

/// The name of a scheduled event, for [`EventQueue::deschedule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(u64);

/// An event whose time has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event<T> {
    /// What `schedule` returned for it.
    pub id: EventId,
    /// When it happens.
    pub time: Algebraic,
    /// What was scheduled.
    pub payload: T,
}

/// The event queue of a kinetic simulation, with exact times.
///
/// No root is computed to more digits than the order of the events needs. Events at the same
/// time leave in the order in which they were scheduled. Scheduling costs one Sturm sequence;
/// `schedule` and `pop` make O(log n) comparisons.
///
/// ```
/// use floorgen_core::algebraic::{EventQueue, Polynomial};
/// use floorgen_core::BigRational;
///
/// let mut queue = EventQueue::new(BigRational::from_integer(0.into()));
/// queue.schedule(&Polynomial::new([-3, 0, 1]), "at sqrt(3)");
/// queue.schedule(&Polynomial::new([-2, 0, 1]), "at sqrt(2)");
/// let cancelled = queue.schedule(&Polynomial::new([-1, 1]), "at 1").unwrap();
/// queue.deschedule(cancelled);
/// assert_eq!(queue.pop().unwrap().payload, "at sqrt(2)");
/// ```
#[derive(Debug)]
pub struct EventQueue<T> {
    now: Algebraic,
    /// May hold descheduled events, which have no payload.
    times: BinaryHeap<Reverse<(Algebraic, EventId)>>,
    payloads: HashMap<EventId, T>,
    scheduled: u64,
}

impl<T> EventQueue<T> {
    /// An empty queue whose current time is `start`.
    pub fn new(start: impl Into<Algebraic>) -> Self {
        Self { now: start.into(), times: BinaryHeap::new(), payloads: HashMap::new(), scheduled: 0 }
    }

    /// The current time: that of the last event popped.
    #[must_use]
    pub fn now(&self) -> &Algebraic {
        &self.now
    }

    /// Schedules `payload` for the first root of `polynomial` strictly after the current time.
    /// Returns `None`, and drops the payload, if there is no such root or the polynomial is zero.
    pub fn schedule(&mut self, polynomial: &Polynomial, payload: T) -> Option<EventId> {
        let time = polynomial.first_root_after(&self.now)?;
        let id = EventId(self.scheduled);
        self.scheduled += 1;
        self.times.push(Reverse((time, id)));
        self.payloads.insert(id, payload);
        Some(id)
    }

    /// Removes an event and returns its payload, unless it is already gone.
    pub fn deschedule(&mut self, id: EventId) -> Option<T> {
        let payload = self.payloads.remove(&id);
        if self.times.len() > 2 * self.payloads.len() {
            self.times.retain(|Reverse((_, id))| self.payloads.contains_key(id));
        }
        payload
    }

    /// Removes the earliest event, and moves the current time to it.
    pub fn pop(&mut self) -> Option<Event<T>> {
        loop {
            let Reverse((time, id)) = self.times.pop()?;
            if let Some(payload) = self.payloads.remove(&id) {
                self.now = time.clone();
                return Some(Event { id, time, payload });
            }
        }
    }
}
