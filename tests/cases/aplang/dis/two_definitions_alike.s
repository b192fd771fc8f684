; Two definitions that are alike come back as they were written.
;
; $ bcasm --no-verify a.s
; $ bcasm dis a.apvm | diff a.s -

;--- a.s
.target aplang

.method f()
    call f()
.end

.method f()
.end

.class A
.end

.class A
.end
