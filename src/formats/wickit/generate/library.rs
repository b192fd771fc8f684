//! The fixed declarations that every generated program starts with, and types that mention them.

/// The declarations, one an item. `--gc` can drop `Unused` and `state.spare`.
pub(super) const LIBRARY: [&str; 6] = [STATE, HOLDER, WHOLE, UNUSED, BASE, BOX];

const STATE: &str = "\
.namespace state
    .global total: Long = 0
    .global spare: String = \"unused\"
.end
";

const HOLDER: &str = "\
.contract Holder<T>
    .prop value: T
.end
";

const WHOLE: &str = ".type Whole = Int | Long | UInt | ULong\n";

const UNUSED: &str = "\
.contract Unused
    .prop next: Unused?
.end
";

const BASE: &str = "\
.template Base partial
    .prop value: {} partial
    .constructor
        .method truthy
            this
            getprop value
            iconst 0
            grt
            vreturn
        .end
        .method toString
            const \"box \"
            this
            getprop value
            add
            vreturn
        .end
        return
    .end
.end
";

const BOX: &str = "\
.template Box parent=Base
    .switch
        .case text(words: String)
            this
            load words
            getprop length
            invokecon Box.number
            return
        .end
        .case number(value: {})
            this
            load value
            setprop value
            .method `operator+`(other)
                this
                getprop value
                load other
                add
                vreturn
            .end
            this
            invokecon Base
            return
        .end
    .end
.end
";

/// What values are tested against. Together these have every kind of term.
pub(super) const TYPES: [&str; 10] = [
    "Int",
    "Whole",
    "(Float | Double)?",
    "String & {length: Int}",
    "Holder<Whole>",
    "Base",
    "Array<Whole>",
    "{truthy: () -> Bool}",
    "fn<T>(T) -> T",
    "switch((Int) -> Int, () -> void)",
];
