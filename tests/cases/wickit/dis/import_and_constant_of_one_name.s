; An import may share a constant's name.
;
; $ bcasm case.s
; $ bcasm dis case.opp

.target wickit

.import f1

.code spare
    new
    invokecon f1
    return
.end

.pool
    .const #spare
.end
