//! The table of ideas. Its words are those of bcasm's formats, of processors' assemblers, and of
//! virtual machines such as the JVM and WebAssembly.

use super::{Answer, Role, Row, Wording};

/// Defines [`Idea`] and [`TABLE`]. A row for the formats to answer is its variant, its role, its
/// purpose and its words. A shared row is its purpose, its words and its wording.
macro_rules! ideas {
    (
        of_formats { $($idea:ident $role:ident $purpose:literal $words:literal,)* }
        shared { $($shared_purpose:literal $shared_words:literal => $form:ident $text:literal,)* }
    ) => {
        /// Something that each format writes in its own way, if it has it at all.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Idea {
            $(#[doc = $purpose] $idea,)*
        }

        pub(crate) static TABLE: &[Row] = &[
            $(Row {
                answer: Answer::OfFormat(Idea::$idea),
                role: Role::$role,
                purpose: $purpose,
                words: $words,
            },)*
            $(Row {
                answer: Answer::Shared(Wording::$form($text)),
                role: Role::Statement,
                purpose: $shared_purpose,
                words: $shared_words,
            },)*
        ];
    };
}

ideas! {
    of_formats {
        DefineFunction Statement "define a function"
            ".func .function .fn .proc .procedure .def .sub .method func function fn proc def",
        NameArgument Statement "name an argument"
            ".arg .args .param .params .parameter",
        NameVariable Statement "name a variable"
            ".var .vars .locals .let .reg",
        DefineGlobal Statement "define a global"
            ".global .static .comm .lcomm",
        DefineConstant Statement "name a constant of the file"
            ".const .constant .string .asciz .asciiz",
        DefineClass Statement "define a class"
            ".class .struct .record .template .contract .interface",
        DefineField Statement "give a class a field"
            ".field .prop .property .member",
        ChooseEntry Statement "choose the entry point"
            ".entry .entrypoint .start .main",

        Jump Statement "jump"
            "jmp jump goto br bra b j jp branch loop",
        JumpIfTrue Statement "jump if true"
            "jnz bnz bnez cbnz jt jmpif jumpif gotoif brtrue br_if brif if ifne iftrue \
             gotoiftruthy while",
        JumpIfFalse Statement "jump if false"
            "jz bz beqz cbz jf jmpifnot jumpifnot gotoifnot gotoiffalse brfalse ifeq ifz ifnot \
             iffalse unless else",
        CompareAndJump Statement "jump on a comparison"
            "je jeq jne jl jlt jle jg jgt jge ja jae jb jbe beq bne blt ble bgt bge iflt ifle \
             ifgt ifge if_icmpeq if_icmpne if_icmplt if_icmple if_icmpgt if_icmpge switch",
        Call Statement "call a function"
            "call calln invoke invokestatic jsr jal bl",
        CallMethod Statement "call a method"
            "vcall callvirt invokevirtual",
        Return Statement "return"
            "ret return rts retn",
        ReturnValue Statement "return a value"
            "ret return vret vreturn retn retv ireturn areturn",
        Exit Service "end the program"
            "exit halt hlt quit stop",
        DoNothing Statement "do nothing"
            "nop noop",

        LoadNumber Statement "load a number"
            "const push ld ldc ldk li ldi loadi loadk movi pushi iconst lconst bipush sipush \
             i32.const dict dfct icst",
        LoadString Statement "load a string"
            "ldstr ldc const push la lea pushs",
        ReadLocal Statement "read a local"
            "load ldl ldvar ldarg ldloc iload aload local.get getlocal get ld push",
        WriteLocal Statement "write a local"
            "store stl stvar starg stloc istore astore local.set setlocal set st",
        ReadGlobal Statement "read a global"
            "ldg get getstatic ldsfld global.get getglobal",
        WriteGlobal Statement "write a global"
            "stg put set putstatic stsfld global.set setglobal",
        Move Statement "copy a register or local"
            "mov move mv",
        Duplicate Statement "copy the top of the stack"
            "dup",
        Discard Statement "discard the top of the stack"
            "drop pop discard",
        Swap Statement "exchange the top two values"
            "swap xchg exch",

        NewObject Statement "make an object"
            "new newobj newn newnn alloc invokecon",
        ReadField Statement "read a field"
            "getfield getprop ldfld ldsn get",
        WriteField Statement "write a field"
            "setfield putfield setprop stfld stsn put set",
        NewArray Statement "make an array"
            "newarray newarr anewarray",
        ReadElement Statement "read an element"
            "aload iaload ldelem lds index",
        WriteElement Statement "write an element"
            "astore iastore stelem sts",
        Length Statement "count the elements"
            "len length size arraylength ldlen",
        Free Statement "release an object"
            "free delete",

        Add Statement "add" "add iadd addi plus i32.add",
        Subtract Statement "subtract" "sub isub subi minus i32.sub",
        Multiply Statement "multiply" "mul imul mult i32.mul",
        Divide Statement "divide" "div idiv sdiv udiv",
        Remainder Statement "take a remainder" "mod rem irem imod srem urem",
        Negate Statement "negate" "neg ineg negate",
        Increment Statement "add 1" "inc incr iinc",
        Decrement Statement "subtract 1" "dec decr",
        And Statement "take a bitwise and" "and iand band",
        Or Statement "take a bitwise or" "or ior bor orr",
        Xor Statement "take an exclusive or" "xor ixor eor",
        Invert Statement "flip every bit" "inv not bnot com mvn",
        Not Statement "turn true into false" "not lnot eqz",
        ShiftLeft Statement "shift left" "shl lsl sal sll ishl",
        ShiftRight Statement "shift right, keeping the sign" "shr asr sar sra ishr",
        ShiftRightUnsigned Statement "shift right, filling with 0" "ushr lsr srl shr iushr",
        Equal Statement "test for equal" "eq equ ceq seq cmpeq",
        NotEqual Statement "test for not equal" "ne neq sne cmpne",
        Less Statement "test for less" "lt lst clt slt cmplt",
        LessOrEqual Statement "test for less or equal" "le lte leq sle cmple",
        Greater Statement "test for greater" "gt grt cgt sgt cmpgt",
        GreaterOrEqual Statement "test for greater or equal" "ge gte geq sge cmpge",
        Compare Statement "compare" "cmp compare test",
        Convert Statement "convert a number" "conv convert cast i2l i2f i2d l2i f2i d2i",

        Print Service "print"
            "print write printf print_int print_string print_str print_char print_bool putc \
             putchar out write_string write_str write_char",
        PrintLine Service "print a line"
            "println writeln write_line puts println_int println_string println_char println_bool",
        Read Service "read input"
            "read input readline read_line readln read_int read_char getc getchar scanf",
        CallHost Statement "call a built-in function"
            "sys syscall ecall svc",

        True Value "load true" "true blconst_true",
        False Value "load false" "false blconst_false",
        Null Value "load null" "null nil ldnull aconst_null",
        Receiver Value "load the receiver" "this self",

        ByteType Type "name the type of 8-bit integers" "i8 byte int8",
        ShortType Type "name the type of 16-bit integers" "i16 short int16",
        IntType Type "name the type of 32-bit integers" "i32 int integer int32",
        LongType Type "name the type of 64-bit integers" "i64 long int64",
        UnsignedType Type "name the type of unsigned 32-bit integers" "u32 uint unsigned uint32",
        UnsignedLongType Type "name the type of unsigned 64-bit integers" "u64 ulong uint64",
        FloatType Type "name the type of 32-bit floats" "f32 float float32",
        DoubleType Type "name the type of 64-bit floats" "f64 double float64",
        BoolType Type "name the type of true and false" "bool boolean",
        CharType Type "name the type of characters" "char",
        StringType Type "name the type of strings" "string str",
        AnyType Type "name the type of any value" "any dyn object",
        NoResult Type "say that there is no result" "void unit nothing",
    }

    shared {
        "end a block"
            ".endfunc .endfunction .endproc .endp .endmethod .endclass .ends endp endfunc"
            => Word ".end",
        "name a value"
            ".set .define .eqv .equiv .assign .const .constant"
            => Word ".equ",
        "export a name"
            ".global .globl .export .public"
            => Absent "other files see every top-level name, unless it is marked `.local`",
        "use another file's name"
            ".extern .external .extrn .declare"
            => Phrase "the name where it is used; `.import` only lets it stay undefined",
        "store raw bytes"
            ".db .ascii .word .dw .dd .short .long .quad .int .space .zero .fill db dw dd"
            => Phrase "`.byte`, with a value for each byte",
        "choose a section"
            ".text .data .code .bss .rodata .section .segment .org .align section"
            => Absent "there are no sections or addresses: the assembler lays out the file",
        "choose the format"
            ".arch .cpu .machine .processor .format"
            => Word ".target",
        "end a macro" ".endmacro .mend" => Word ".endm",
        "repeat lines" ".repeat .rep .times" => Word ".rept",
        "repeat lines for each item" ".irp .foreach" => Word ".for",
        "end a repeat" ".endrept .endrepeat .endrep .endfor" => Word ".endr",
        "try another condition" ".elseif .elsif" => Word ".elif",
        "name a source line" ".line .file" => Phrase "`.loc \"FILE\", LINE`",
    }
}
