; A private path is closed to other files.
;
; $ bcasm lib.s app.s

;=== a private namespace
;--- app.s
.target wickit

.init
    const inner.x
    return
.end

;=== a local global
;--- app.s
.target wickit

.init
    const secret
    return
.end

;=== a private constructor
;--- app.s
.target wickit

.init
    new
    invokecon A
    return
.end

;=== a switch with a private case
;--- app.s
.target wickit

.init
    new
    invokecon B
    return
.end

;=== a case of a private switch
;--- app.s
.target wickit

.init
    new
    invokecon C.open
    return
.end

;=== what stays open
;--- app.s
.target wickit

.init
    new
    invokecon B.open
    satisfies A
    const .
    getprop secret
    return
.end

;=== a private namespace that is reopened
;--- app.s
.target wickit

.init
    const inner.x
    return
.end

.namespace inner private
.end

;=== reopened as public
;--- app.s
.target wickit

.init
    nop
    return
.end

.namespace inner
.end

;=== a private name that is defined again
;--- app.s
.target wickit

.init
    nop
    return
.end

.global secret

;===
;--- lib.s
.target wickit

.namespace inner private
    .global x
.end

.global secret
.local secret

.template A
    .constructor private
        return
    .end
.end

.template B
    .switch
        .case open()
            return
        .end
        .case shut(Int) private
            return
        .end
    .end
.end

.template C
    .switch private
        .case open()
            return
        .end
    .end
.end
