; One instruction finds a field in every class that has it: small or large, and through a first or
; a later super. An instance of any other class traps, though it has a slot in that place.
;
; $ bcasm --run case.s

.target aplang

.class Counted
    .field count: i32 = 1
.end

.class Wide
    .field a: i32 = 100
    .field b: i32 = 200
    .field c: i32 = 300
    .field d: i32 = 400
.end

.class Heir parent=Counted
    .field extra: i32 = 7
.end

.class First parent=[Counted, Wide]
.end

.class Later parent=[Wide, Counted]
.end

.class LaterHeir parent=Later
.end

.method bump(counted: Counted, by: i32)
    load counted
    dup
    get Counted.count
    add i32, stack, by
    put Counted.count
    load counted
    get Counted.count
    call println(i32)
.end

.method main()
    .rept 2
        .for class, Counted, Heir, First, Later, LaterHeir
            new class
            const 10
            call bump
        .endr
    .endr
;=== a class that lacks the field
    new Wide
    const 10
    call bump
;=== a super of the class that is named
    new Counted
    get Heir.count
;===
.end
