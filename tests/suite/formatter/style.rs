//! What formatted text looks like.

use super::formatted;
use crate::support::*;

#[test]
fn blocks_labels_and_empty_lines() {
    let messy = "\n\n  .target   wacc\n\n\n\t.func f  args = 1\nldarg r0 ,0  \n      go :\n a :RET r0
 longer:ret r0\n   .end\n.func main\n   ; level with the code\n; level with the label\ntop:\njmp top\n.end\n\n";
    let tidy = ".target wacc

.func f args=1
    ldarg r0, 0
go:
a:  RET r0
longer: ret r0
.end

.func main
    ; level with the code
; level with the label
top:
    jmp top
.end
";
    assert_eq!(formatted(messy), tidy);
    assert_eq!(build(messy).bytes(), build(tidy).bytes());
    assert_eq!(formatted(" \n\n"), "");
}

#[test]
fn spaces_in_operands() {
    for (messy, tidy) in [
        (".equ a,-( 1+2 )*~ 3- -4", ".equ a, -(1 + 2) * ~3 - -4"),
        (".equ a,b<c?1:(d?2:3)", ".equ a, b < c ? 1 : (d ? 2 : 3)"),
        (
            "op 5 :i64,# 3 , [ 1,2 ],{ a:1 }   wide  n = -1",
            "op 5: i64, #3, [1, 2], {a: 1} wide n=-1",
        ),
        (
            "op f ( a:T,b:U|V )->( T )->U",
            "op f(a: T, b: U | V) -> (T) -> U",
        ),
        ("op x:T=5", "op x: T = 5"),
        ("op x:f(a)=5, A<T>  =T", "op x: f(a) = 5, A<T> = T"),
        ("op key= 1, name  =  2", "op key=1, name = 2"),
        (
            "op (1),\"a ,  b;\" , `c  d`,';'",
            "op (1), \"a ,  b;\", `c  d`, ';'",
        ),
    ] {
        assert_eq!(formatted(messy), format!("{tidy}\n"));
    }
}

#[test]
fn type_marks_keep_their_meaning() {
    for (messy, tidy) in [
        (
            "op x:Map< K,List< V? > >?  flag",
            "op x: Map<K, List<V?>>? flag",
        ),
        ("op a <b,c ?1:2", "op a < b, c ? 1 : 2"),
        // Only the target can tell what this is.
        ("op  a<b,c", "op  a<b,c"),
    ] {
        assert_eq!(formatted(messy), format!("{tidy}\n"));
    }
    assert_eq!(
        formatted(".target wacc\nop a<b,c"),
        ".target wacc\nop a < b, c\n"
    );
}

#[test]
fn comments_stay_lined_up() {
    let messy = ".target wacc\n.func main;entry \t\nconst r0,100  ; one\nret r0        ; two\n              ; more\n.end";
    let tidy = ".target wacc
.func main ;entry
    const r0, 100  ; one
    ret r0         ; two
                   ; more
.end
";
    assert_eq!(formatted(messy), tidy);
}

#[test]
fn macros_and_conditionals_may_hold_anything() {
    let tidy = ".target wacc
.macro begin name
    .func name
.endm
.macro finish
    .end
.endm
.macro apply operator
    const r0, 7 operator  2
.endm
.if 0
    It's   not code: 1 2 3
    .func other args=1
.else
    .func other
.endif
    apply *
    .rept 2, n
    again:
        jnz r0, again
    .endr
    ret r0
.end

begin main
    ret r0
finish
";
    let flat: Vec<_> = tidy.lines().map(str::trim_start).collect();
    assert_eq!(formatted(&flat.join("\n")), tidy);
    build(tidy);
}

#[test]
fn a_file_with_no_target_is_indented_by_the_words_it_uses() {
    let tidy = ".class A\n    .field x\n    .method m\n.end\n\n.func f\n    println_int r0\n.end\n";
    assert_eq!(formatted(&tidy.replace("    ", "")), tidy);
}

#[test]
fn deep_nesting_does_not_blow_up() {
    let text = formatted(&(".if 1\n".repeat(2000) + &".endif\n".repeat(2000)));
    assert_eq!(
        text.lines().map(str::len).max(),
        Some(320 * 4 + ".endif".len())
    );
}
