//! `gen`, `test` and `roundtrip`.

mod expected;
#[cfg(unix)]
mod external;
mod generate;
mod linked;

/// Reads a number, prints it and its square, and exits with 0.
const SQUARE: &str = ".target wacc
.func main
    read_int r0
    println_int r0
    mul r0, r0, r0
    println_int r0
    const r0, 0
    ret r0
.end
";

const DIVIDES_BY_ZERO: &str = ".target wacc
.func main
    const r0, 0
    div r0, r0, r0
    ret r0
.end
";

fn printing(literal: &str) -> String {
    format!(
        ".target wacc\n.func main\n ldstr r0, {literal}\n print_string r0\n const r0, 0\n ret r0\n.end\n"
    )
}
