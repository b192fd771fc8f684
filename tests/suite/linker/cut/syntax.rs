//! How each target writes a sum of calls and globals.

use super::program::Kind;

/// How a definition is named and used.
pub struct Name {
    pub kind: Kind,
    pub text: String,
    pub is_local: bool,
    /// What tells it from other overloads.
    pub parameter: Option<Parameter>,
    /// Whether a global is read by its bare name, where the format has a way to.
    pub is_read_as_property: bool,
}

impl Name {
    pub fn new(kind: Kind, text: impl Into<String>) -> Self {
        Name {
            kind,
            text: text.into(),
            is_local: false,
            parameter: None,
            is_read_as_property: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Narrow,
    Wide,
    /// A `.local` class, which has the same name in every file.
    LocalClass,
}

impl Parameter {
    fn type_name(self) -> &'static str {
        match self {
            Parameter::Narrow => "i32",
            Parameter::Wide => "i64",
            Parameter::LocalClass => "Node",
        }
    }

    fn argument(self) -> &'static str {
        match self {
            Parameter::Narrow => "const 0\n",
            Parameter::Wide => "const 0: i64\n",
            Parameter::LocalClass => "new Node\n",
        }
    }
}

/// Templates, in which `NAME`, `TYPE`, `NUMBER` and `SUM` are replaced.
pub struct Syntax {
    target: &'static str,
    /// Starts a sum.
    constant: &'static str,
    /// Adds a function's result to the sum.
    call: &'static str,
    /// Returns the sum.
    function: &'static str,
    /// Prints the sum.
    entry: &'static str,
    pub globals: Option<Globals>,
    pub has_entry: bool,
    pub has_overloads: bool,
    pub locals_may_clash: bool,
}

/// The templates of a format that has initialisers.
pub struct Globals {
    declaration: &'static str,
    /// Sets a global to the sum.
    initialiser: &'static str,
    /// Holds the initialisers of a file, in the place of `CODE`.
    block: &'static str,
    /// Adds a global to the sum.
    read: &'static str,
    read_as_property: &'static str,
    /// Whether a function is a global too, which its file's initialiser sets.
    pub include_functions: bool,
}

/// A source that is being written.
pub struct Source<'s> {
    syntax: &'s Syntax,
    text: String,
    /// The code that sets its globals.
    initialisers: String,
}

impl<'s> Source<'s> {
    pub fn new(syntax: &'s Syntax) -> Self {
        Source {
            syntax,
            text: format!(".target {}\n", syntax.target),
            initialisers: String::new(),
        }
    }

    pub fn state_entry(&mut self, name: &str) {
        self.text += &format!(".entry {name}\n");
    }

    pub fn define<'a>(
        &mut self,
        name: &Name,
        constant: u32,
        terms: impl IntoIterator<Item = &'a Name>,
    ) {
        let syntax = self.syntax;
        let mut sum = syntax.constant.replace("NUMBER", &constant.to_string());
        for term in terms {
            sum += term.parameter.map_or("", Parameter::argument);
            sum += &fill(syntax.template_to_add(term), term);
        }

        let with_sum = |template| fill(template, name).replace("SUM", &sum);
        match (name.kind, &syntax.globals) {
            (Kind::Global, Some(globals)) => {
                self.text += &fill(globals.declaration, name);
                self.initialisers += &with_sum(globals.initialiser);
            }
            (Kind::Entry, _) => self.text += &with_sum(syntax.entry),
            _ => self.text += &with_sum(syntax.function),
        }

        if name.is_local {
            self.text += &format!(".local {}\n", name.text);
        }
        if name.parameter == Some(Parameter::LocalClass) {
            self.text += ".local Node\n.class Node\n.end\n";
        }
    }

    pub fn finish(mut self) -> String {
        if let Some(globals) = &self.syntax.globals
            && !self.initialisers.is_empty()
        {
            self.text += &globals.block.replace("CODE", &self.initialisers);
        }
        self.text
    }
}

impl Syntax {
    fn template_to_add(&self, term: &Name) -> &'static str {
        match (term.kind, &self.globals) {
            (Kind::Global, Some(globals)) if term.is_read_as_property => globals.read_as_property,
            (Kind::Global, Some(globals)) => globals.read,
            _ => self.call,
        }
    }
}

fn fill(template: &str, name: &Name) -> String {
    let parameter = name.parameter.map_or("", Parameter::type_name);
    let named = template.replace("NAME", &name.text);
    named.replace("TYPE", parameter)
}

pub const WACC: Syntax = Syntax {
    target: "wacc",
    constant: "const r0, NUMBER\n",
    call: "call r1, NAME\nadd r0, r0, r1\n",
    function: ".func NAME\nSUMret r0\n.end\n",
    entry: ".func NAME\nSUMprintln_int r0\nret r0\n.end\n",
    globals: None,
    has_entry: true,
    has_overloads: false,
    locals_may_clash: true,
};

pub const WIBBLE: Syntax = Syntax {
    target: "wibble",
    constant: "ld NUMBER\n",
    call: "ld NAME\ncalln 0\nbinary add\n",
    function: ".func NAME\nSUMretn 1\n.end\n",
    entry: ".func NAME\nSUMretn 1\n.end\n",
    ..WACC
};

pub const MWRT: Syntax = Syntax {
    target: "mwrt",
    call: "ldc NAME\ncalln 0\nbinary add\n",
    ..WIBBLE
};

pub const ESHARP: Syntax = Syntax {
    target: "esharp",
    constant: "ldc NUMBER\n",
    call: "call NAME\nadd i32\n",
    function: ".func NAME() -> i32\nSUMvret i32\n.end\n",
    entry: ".func NAME()\nSUMcall host.println\nret\n.end\n",
    globals: None,
    has_entry: false,
    has_overloads: false,
    locals_may_clash: true,
};

pub const APLANG: Syntax = Syntax {
    target: "aplang",
    constant: "const NUMBER\n",
    call: "call NAME(TYPE)\nadd i32\n",
    function: ".method NAME(TYPE) -> i32\nSUMreturn\n.end\n",
    entry: ".method NAME()\nSUMcall println(i32)\n.end\n",
    globals: Some(Globals {
        declaration: "",
        initialiser: ".init NAME: i32\nSUM.end\n",
        block: "CODE",
        read: "get NAME\nadd i32\n",
        read_as_property: "get NAME\nadd i32\n",
        include_functions: false,
    }),
    has_entry: false,
    has_overloads: true,
    locals_may_clash: true,
};

/// A call takes the whole stack, so the sum is kept in a local.
pub const WICKIT: Syntax = Syntax {
    target: "wickit",
    constant: "iconst NUMBER\nstore sum\n",
    call: "const NAME\ninvoke\nload sum\nadd\nstore sum\n",
    function: ".func NAME()\n.var sum\nSUMload sum\nvreturn\n.end\n",
    entry: ".func NAME()\n.var sum\nSUMconst host.println\nload sum\ninvoke\nreturn\n.end\n",
    globals: Some(Globals {
        declaration: ".global NAME\n",
        initialiser: "SUMconst .\nload sum\nsetprop NAME\n",
        block: ".init\n.var sum\nCODEreturn\n.end\n",
        read: "const NAME\nload sum\nadd\nstore sum\n",
        read_as_property: "const .\ngetprop NAME\nload sum\nadd\nstore sum\n",
        include_functions: true,
    }),
    has_entry: false,
    has_overloads: false,
    // A path may be declared only once, even if it is private.
    locals_may_clash: false,
};
