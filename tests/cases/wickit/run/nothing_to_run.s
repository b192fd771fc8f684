; Running a program with neither `main` nor initialiser code of its own gets a warning.
;
; $ bcasm case.s
; $ bcasm --run case.s
; $ bcasm --run case.opp --message-format short
; $ bcasm --run case.s --entry mian

.target wickit
.global count: Int = 1
.func mian()
    return
.end
;=== nothing runs
;=== the initialiser does
.init
    const host.println
    const count
    invoke
    return
.end
