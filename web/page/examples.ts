import type { SolveRequest } from "./protocol.js";

export interface Example {
  title: string;
  request: Pick<SolveRequest, "formula" | "range" | "name"> & Partial<SolveRequest>;
}

/** The page opens on the first. */
export const EXAMPLES: [Example, ...Example[]] = [
  {
    title: "5 to 8 bits",
    request: { formula: "round(n * 255 / 31)", range: "0..=31", name: "widen" },
  },
  {
    title: "Millivolts on an AVR",
    request: {
      formula: "round(raw * 3300 / 1023)",
      range: "0..=1023",
      name: "to_millivolts",
      target: "avr",
      language: "c",
    },
  },
  {
    title: "Thermistor",
    request: {
      formula: "round(100 * (1 / (1 / 298.15 + ln(adc / (4095 - adc)) / 3950) - 273.15))",
      range: "100..=4000",
      name: "centi_celsius",
      within: "2",
      table: "adc",
    },
  },
  {
    title: "Sine",
    request: { formula: "round(32767 * sin(2 * pi * a / 65536))", range: "a: u16", name: "sine", within: "4" },
  },
  {
    title: "Gamma",
    request: { formula: "round(4095 * (n / 4095)^2.2)", range: "0..=4095", name: "to_linear", within: "1", table: "n" },
  },
  {
    title: "Decimal exponent",
    request: { formula: "floor(e * log10(2))", range: "-1074..=1023", name: "log10_pow2" },
  },
  {
    title: "Alpha blending",
    request: { formula: "round(c * a / 255)", range: "c: u8, a: u8", name: "premultiply" },
  },
  {
    title: "Time of day",
    request: {
      formula: "(floor(s / 3600), floor(s / 60) % 60, s % 60)",
      range: "0..86400",
      name: "time_of_day",
    },
  },
  {
    title: "Leap year",
    request: {
      formula: "y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)",
      range: "1..=9999",
      name: "is_leap",
    },
  },
];
