; The object passes as a `C` and a `B` only while it is assumed to be an `A`. When that fails, they
; must not be remembered as passed.
;
; $ bcasm --run case.s

.target wickit

.contract A
    .prop next: B
    .prop missing: Int
.end

.contract B
    .prop next: C
.end

.contract C
    .prop next: A
.end

.func main()
    const host.println
    new
    dup
    dup
    setprop next
    satisfies A | B | C
    invoke
    return
.end
