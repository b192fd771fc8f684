; Ten thousand nested calls work, the limit on depth is exact, and frames count as memory.
;
; $ bcasm --run case.s
; $ bcasm --run case.s --max-depth 10001
; $ bcasm --run case.s --max-depth 10000
; $ bcasm --run case.s --max-memory 50000

.target aplang

.method down(n: i32)
    load n
    ifeq done
    const 1
    sub i32, n, stack
    call down
done:
.end

.method main()
    const 9999
    call down
.end
