; The order of the source does not matter, and needs no pool.
;
; $ bcasm one.s
; $ bcasm other.s
; $ cmp one.opp other.opp
; $ bcasm dis one.opp

;--- one.s
.target wickit

.header checksum=0

.namespace n
    .func a()
        const 1.5
        return
    .end
.end

.namespace n
    .func b()
        return
    .end
.end

.func c()
    return
.end

.init
    const "x"
    return
.end

;--- other.s
.target wickit

.header checksum=0

.init
    const "x"
    return
.end

.namespace n
    .func a()
        const 1.5
        return
    .end
.end

.func c()
    return
.end

.namespace n
    .func b()
        return
    .end
.end
