//! Usage: bindings MODULE.wasm FOLDER

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("give a module and a folder".into()) };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("solver").remove_name_section(true).web(true)?;
    Ok(bindgen.typescript(true).omit_default_module_path(false).generate(folder)?)
}
