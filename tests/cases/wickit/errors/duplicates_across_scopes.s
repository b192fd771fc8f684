; A name is remembered while other scopes use it. The verifier, which would find these too, is
; turned off.
;
; $ bcasm --no-verify case.s

.target wickit

;=== a property around a nested contract
.contract C
    .prop a
    .contract D
        .prop a
    .end
    .prop a
.end

;=== a global around a contract
.global a

.contract C
    .prop a
    .global a
.end

.global a

;=== a reopened namespace
.namespace n
    .global a
.end

.global a

.namespace n
    .global a
.end

;=== no duplicate
.contract C
    .prop a
.end

.contract D
    .prop a
    .global a
.end
