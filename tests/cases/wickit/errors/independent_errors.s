; Independent errors come in one run.
;
; $ bcasm case.s

.target wickit

.func main(a: Strng)
    const host.pritnln
    load b
    iconst 40000
    goto nowhere
    pop
    const #k
.end

.global main
