//! `floorgen completions` and `floorgen man`.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments::Command;
use crate::{Answer, Failure, Outcome};

fn printed(bytes: &[u8]) -> Answer {
    Answer::yes(String::from_utf8_lossy(bytes).into_owned())
}

pub fn completions(shell: Shell) -> Answer {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "floorgen", &mut script);
    printed(&script)
}

/// One page for the whole command, with a section for each subcommand.
pub fn manual_page() -> Outcome {
    let mut command = Command::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let mut render = || -> io::Result<()> {
        let whole = Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        whole.render_description_section(&mut page)?;
        for subcommand in command.get_subcommands() {
            let mut sections = Vec::new();
            let part = Man::new(subcommand.clone());
            part.render_synopsis_section(&mut sections)?;
            part.render_description_section(&mut sections)?;
            part.render_options_section(&mut sections)?;
            let sections = String::from_utf8_lossy(&sections).replace(".SH ", ".SS ");
            page.extend(
                format!(".SH \"FLOORGEN {}\"\n{sections}", subcommand.get_name().to_uppercase())
                    .bytes(),
            );
        }
        whole.render_extra_section(&mut page)?;
        whole.render_version_section(&mut page)
    };
    render().map_err(|cause| Failure::bad_input(format!("cannot write the page: {cause}")))?;
    Ok(printed(&page))
}
