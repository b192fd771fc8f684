//! A rename changes every mention of one thing and nothing else, or is refused.
//!
//! In these sources `@` stands before each mention that must change, and `^` before one that is to
//! be refused. The request is made at the first mark.

use serde_json::{Value, json};

use super::client::Client;
use crate::support::*;

const MARKS: [char; 2] = ['@', '^'];

/// Files by their names, with marks in their texts.
type Marked<'a> = [(&'a str, &'a str)];

/// Asks for a rename at the first mark. Returns the edit, or the reason for the refusal.
fn request(args: &[&str], files: &Marked, new: &str) -> (Client, Result<Value, String>) {
    let mut client = Client::in_workspace(args, &[]);
    for (name, text) in files {
        client.scratch.write(name, text.replace(MARKS, ""));
    }

    let (name, text) = files.iter().find(|(_, text)| text.contains(MARKS)).unwrap();
    client.open_saved(name);
    let result = ask_to_rename(&mut client, name, text, new);
    (client, result)
}

/// Asks for a rename at the first mark in `text`, which is that of the open file `name`.
fn ask_to_rename(client: &mut Client, name: &str, text: &str, new: &str) -> Result<Value, String> {
    let before = &text[..text.find(MARKS).unwrap()];
    let line = before.matches('\n').count();
    let column = before.rsplit('\n').next().unwrap().len();

    let params = json!({
        "textDocument": {"uri": client.uri(name)},
        "position": {"line": line, "character": column},
        "newName": new,
    });
    let response = client.response("textDocument/rename", params);
    response.response_result.map_err(|error| error.message)
}

#[track_caller]
fn assert_renames(files: &Marked, old: &str, new: &str) {
    let (client, edit) = request(&[], files, new);
    client.apply(&edit.unwrap());
    for (name, text) in files {
        assert_eq!(client.saved(name), text.replace(&format!("@{old}"), new));
    }
}

#[track_caller]
fn assert_refuses(files: &Marked, new: &str, reason: &str) {
    let (_, edit) = request(&[], files, new);
    assert_contains(&edit.unwrap_err(), &["cannot rename: ", reason]);
}

/// Returns a WACC source with `top` before its `main`, and `body` in that.
fn wacc(top: &str, body: &str) -> String {
    format!(".target wacc\n{top}\n.func main\n{body}\nret r0\n.end\n")
}

const LIBRARY: &str = ".target wacc\n.func @helper\nret r0\n.end\n";
const OWN_HELPER: &str = ".func helper\nret r0\n.end";

#[test]
fn a_function_is_renamed_in_every_program_that_links_it() {
    let user = wacc("", "call r0, @helper ; helper\nldstr r0, \"helper\"");
    let hiding = format!(".target wacc\n.local helper\n{OWN_HELPER}\n");
    let unrelated = wacc(OWN_HELPER, "call r0, helper");
    let files = [
        ("one/app.s", user.as_str()),
        ("one/app.link", "app.s\nown.s\n../lib/lib.s\n"),
        ("one/own.s", &hiding),
        ("two/far/tool.s", &user),
        ("two/far/tool.link", "tool.s\n../../lib/lib.s\n"),
        ("lib/lib.s", LIBRARY),
        ("lib/unrelated.s", &unrelated),
        (
            "lib/other.s",
            ".target wibble\n.func main\nld helper\nretn 1\n.end\n",
        ),
    ];
    assert_renames(&files, "helper", "assist");
}

#[test]
fn a_shared_include_takes_the_rename_to_each_includer() {
    let source = wacc(".equ @SIZE, 1\n.include \"use.inc\"", "const r0, @SIZE");
    let unrelated = wacc(".equ SIZE, 1", "");
    let files = [
        ("a.s", source.as_str()),
        ("b.s", &source),
        ("b.asm", &source),
        ("capital.S", &source),
        ("c.s", &unrelated),
        (
            "use.inc",
            ".assert @SIZE\n.if 0\n.error \"\\{@SIZE}\"\n.endif\n",
        ),
    ];
    assert_renames(&files, "SIZE", "COUNT");
}

#[test]
fn a_source_that_no_list_names_is_not_left_broken() {
    let library = LIBRARY.replace('@', "^");
    let user = wacc("", "call r0, helper");
    let files = [("lib.s", library.as_str()), ("app.s", &user)];
    assert_refuses(&files, "assist", "`app.s` has the name `helper` too");

    let declaring = ".target esharp\n.declare helper()\n.func main()\ncall helper\nret\n.end\n";
    let files = [
        ("lib.s", ".target esharp\n.func ^helper()\nret\n.end\n"),
        ("app.s", declaring),
    ];
    assert_refuses(&files, "assist", "`app.s` has the name `helper` too");
}

#[test]
fn labels_and_variables_stay_within_their_function_or_macro() {
    let top = ".macro spin\nagain: jnz r0, again\n.endm\n.func f\nagain: jmp again\n.end";
    let source = wacc(top, "@again: spin\njnz r0, @again");
    assert_renames(&[("a.s", &source)], "again", "retry");

    let top = ".macro keep\n.private @saved\n.var @saved\nstvar r0, @saved\n.endm";
    let source = wacc(top, ".var saved\nkeep\nldvar r0, saved");
    assert_renames(&[("a.s", &source)], "saved", "kept");
}

#[test]
fn macros_and_their_parameters_are_renamed() {
    let top = ".macro show @rest...\nldstr r0, \"\\{@rest...}\"\n.assert count(@rest...)\n.endm";
    assert_renames(&[("a.s", &wacc(top, "show rest"))], "rest", "items");

    let top = ".macro @clear r\nconst r, 0\n.endm";
    assert_renames(&[("a.s", &wacc(top, "@clear r0"))], "clear", "zero");
    assert_refuses(
        &[("a.s", &wacc(top, "mov r0, r1"))],
        "mov",
        "there would be an error",
    );
}

#[test]
fn a_name_that_a_macro_defines_is_renamed_only_if_it_is_written_out() {
    let top = ".macro def name\n.func name\nret r0\n.end\n.endm\ndef @one";
    assert_renames(&[("a.s", &wacc(top, "call r0, @one"))], "one", "first");

    let getter = ".macro def name\n.func `get_\\{name}`\nret r0\n.end\n.endm";
    let source = wacc(&format!("{getter}\ndef x"), "call r0, ^get_x");
    assert_refuses(&[("a.s", &source)], "x_of", "`get_x` is built by a macro");
    let source = wacc(&format!("{getter}\n.equ ^x, 1\ndef x"), "");
    assert_refuses(&[("a.s", &source)], "y", "a macro builds `get_x`");

    let source = wacc(
        ".macro say n\nldstr r0, \"\\{n}\"\n.endm",
        ".var ^total\nsay total",
    );
    assert_refuses(
        &[("a.s", &source)],
        "sum",
        "would change by more than this name",
    );
}

#[test]
fn a_name_that_a_macro_takes_from_its_caller_stays() {
    let source = wacc(
        ".macro leave\njmp done\n.endm",
        ".if 0\nleave\n.endif\n^done:",
    );
    assert_refuses(
        &[("a.s", &source)],
        "out",
        "from its caller, on line 3 of `a.s`",
    );
}

#[test]
fn a_clash_or_a_capture_is_refused() {
    for (top, body, reason) in [
        (".equ ^A, 1\n.equ B, 2", "", "there would be an error"),
        (
            ".equ ^A, 1\n.if 0\n.equ B, 2\n.endif",
            "",
            "another meaning, on line 4",
        ),
        (
            ".equ ^A, 1\n.ifdef B\n.equ C, 2\n.endif",
            "",
            "another meaning",
        ),
        (
            ".equ ^A, 1",
            ".rept 2, B\nconst r0, A\n.endr",
            "would change by more",
        ),
        (
            ".equ B, 1\n.macro unused ^A\n.assert A + B\n.endm",
            "",
            "another meaning",
        ),
    ] {
        assert_refuses(&[("a.s", &wacc(top, body))], "B", reason);
    }
}

#[test]
fn backticks_are_kept_apart_from_the_name() {
    let source = wacc("", "@`a b`: jnz r0, @`a b`");
    assert_renames(&[("a.s", &source)], "`a b`", "plain");

    let source = wacc(".class Point\n.field @x\n.end", "getfield r0, r0, Point.@x");
    assert_renames(&[("a.s", &source)], "x", "`x 1`");
    assert_refuses(&[("a.s", &source)], "x 1", "is not a name");

    let body = "getfield r0, r0, @Point.`x 1`\n.for f, y\ngetfield r0, r0, @Point.`\\{f}`\n.endr";
    let source = wacc(".class @Point\n.field `x 1`\n.field y\n.end", body);
    assert_renames(&[("a.s", &source)], "Point", "Spot");
}

#[test]
fn only_what_a_source_defines_is_renamed() {
    for (source, reason) in [
        (
            wacc("", "").replace("main", "^main"),
            "programs start at `main`",
        ),
        (wacc("", "^mov r0, r1"), "no name that a source defines"),
        (wacc("", "mov ^r0, r1"), "no name that a source defines"),
        (
            wacc("", "call r0, ^lost"),
            "no source of this program declares `lost`",
        ),
        (wacc(".equ ^A, 1", "bad"), "must build first"),
    ] {
        assert_refuses(&[("a.s", &source)], "other", reason);
    }
    assert_refuses(&[("a.s", LIBRARY)], "main", "programs start at `main`");

    let source = wacc(".ifndef N\n.equ ^N, 1\n.endif", "const r0, N");
    let (_, edit) = request(&["-D", "N=1"], &[("a.s", &source)], "M");
    assert_contains(&edit.unwrap_err(), &["`N` is given with `-D`"]);
}

#[test]
fn a_class_takes_its_functions_with_it_and_a_method_its_overrides() {
    let classes = ".class A\n.method f\n.end\n.class B parent=A\n.method f\n.end\n\
                   .class C\n.method  f\n.end\n\
                   .func A.f args=1\nret r0\n.end\n.func B.f args=1\nret r0\n.end\n\
                   .func C.f args=1\nret r0\n.end";
    let source = wacc(classes, "newobj r0, B\nvcall r0, A.f, r0");
    assert_renames(&[("a.s", &source.replace('A', "@A"))], "A", "Base");

    let marked = source
        .replace("method f", "method @f")
        .replace("A.f", "A.@f")
        .replace("B.f", "B.@f");
    assert_renames(&[("a.s", &marked)], "f", "g");
}

#[test]
fn an_inherited_field_is_told_from_one_of_another_class() {
    let classes = ".class P\n.field x\n.end\n.class V\n.field @x\n.end\n.class S parent=V\n.end";
    let source = wacc(classes, "getfield r0, r0, S.@x\ngetfield r0, r0, P.x");
    assert_renames(&[("a.s", &source)], "x", "dx");
}

const APLANG: &str = "\
.target aplang
.class Base
    .method @area() -> i32
        const 1
        return
    .end
.end
.class Child parent=Base
    .method @area() -> i32
        const 2
        return
    .end
.end
.class Room
    .field area: i32
    .field size: i32
.end
.method use(base: Base)
    load base
    call Base.@area
    call println(i32)
.end
";

#[test]
fn a_virtual_method_keeps_its_overrides_where_the_file_holds_names() {
    assert_renames(&[("a.s", APLANG)], "area", "extent");
    assert_refuses(&[("a.s", APLANG)], "size", "already has the name `size`");
    assert_refuses(&[("a.s", APLANG)], "length", "also a built-in name");

    // Only the expansion shows that these classes are related.
    let hidden = APLANG
        .replace(
            ".class Child parent=Base",
            ".macro child p\n.class Child parent=p",
        )
        .replace(".class Room", ".endm\nchild Base\n.class Room");
    assert_refuses(
        &[("a.s", &hidden)],
        "extent",
        "a related class would keep its member",
    );
}

#[test]
fn a_name_that_the_program_prints_stays() {
    let source =
        ".target aplang\n.class ^Box\n.end\n.method main()\nnew Box\ncall println(Any)\n.end\n";
    assert_refuses(&[("a.s", source)], "Crate", "its output would change");
}

#[test]
fn the_run_that_looks_for_a_printed_name_takes_250000_steps() {
    // Each round of the loop takes five steps.
    let printing_after = |rounds: usize| {
        let countdown =
            format!("const {rounds}\nagain:\nconst 1\nsub i32\ndup\nnop\nifne again\npop");
        let main = format!(".method main()\n{countdown}\nnew @Box\ncall println(Any)\n.end");
        format!(".target aplang\n.class @Box\n.end\n{main}\n")
    };

    let early = printing_after(49_990);
    assert_refuses(&[("a.s", &early)], "Crate", "its output would change");
    assert_renames(&[("a.s", &printing_after(50_000))], "Box", "Crate");
}

#[test]
fn an_export_is_renamed_only_if_the_workspace_has_at_most_50000_entries() {
    let rename_among = |entries: usize| {
        let mut client = Client::in_workspace(&[], &[]);
        client.scratch.write("lib.s", LIBRARY.replace(MARKS, ""));

        // The root is an entry too. Links are quicker to make than files, where they can be made.
        let mut original = client.scratch.path("lib.s");
        for number in 2..entries {
            let link = client.scratch.path(&number.to_string());
            if std::fs::hard_link(&original, &link).is_err() {
                std::fs::write(&link, "").unwrap();
                original = link;
            }
        }

        client.open_saved("lib.s");
        ask_to_rename(&mut client, "lib.s", LIBRARY, "other")
    };

    rename_among(50_000).unwrap();
    assert_contains(&rename_among(50_001).unwrap_err(), &["too many files"]);
}

#[test]
fn a_declaration_goes_with_its_function_and_a_local_name_goes_alone() {
    let app = ".target esharp\n.declare geo.area()\n.local own\n.func own()\nret\n.end\n\
               .func main()\ncall geo.area\ncall own\nret\n.end\n";
    let library = ".target esharp\n.local own\n.func own()\nret\n.end\n\
                   .func geo.area()\ncall own\nret\n.end\n";
    let list = ("app.link", "app.s\nlib.s\n");

    let marked = [app, library].map(|text| text.replace("geo.area", "@geo.area"));
    assert_renames(
        &[list, ("app.s", &marked[0]), ("lib.s", &marked[1])],
        "geo.area",
        "geo.size",
    );
    let marked = app.replace("own", "@own");
    assert_renames(
        &[list, ("app.s", &marked), ("lib.s", library)],
        "own",
        "mine",
    );
}

const WICKIT: &str = "\
.target wickit
.contract Named
    .prop @name: String
.end
.template Dog
    .prop @name: String
    .constructor (name: String)
        this
        load name
        setprop @name
        return
    .end
.end
.func show(dog: Named)
    load dog
    getprop @name
    vreturn
.end
";

#[test]
fn a_property_is_renamed_everywhere_or_not_at_all() {
    assert_renames(&[("a.s", WICKIT)], "name", "title");
    assert_refuses(&[("a.s", WICKIT)], "toString", "also a built-in name");

    let by_string = WICKIT.replace("getprop @name", "getprop \"name\"");
    assert_refuses(
        &[("a.s", &by_string)],
        "title",
        "is looked up as the program runs",
    );

    let parameter = WICKIT
        .replace('@', "")
        .replace("(name", "(@name")
        .replace("load name", "load @name");
    assert_renames(&[("a.s", &parameter)], "name", "given");
}

#[test]
fn members_of_an_archive_share_functions_and_not_constants() {
    let text = ".member \"a\"\n.target wacc\n.equ N, 1\n.func one\nret r0\n.end\n\
                .member \"b\"\n.target wacc\n.equ  N, 2\n.func two\ncall r0, one\nret r0\n.end\n";
    assert_renames(&[("lib.s", &text.replace("one", "@one"))], "one", "first");
    assert_renames(&[("lib.s", &text.replace("  N", "  @N"))], "N", "M");
}
