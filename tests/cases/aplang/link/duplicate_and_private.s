; A duplicate method and a local method show both places.
;
; $ bcasm a.s b.s

;=== two mains
;--- a.s
.target aplang

.method main()
.end

;--- b.s
.target aplang

.method main()
.end

;=== a local method
;--- a.s
.target aplang

.local f

.method f()
.end

;--- b.s
.target aplang

.method main()
    call f()
.end
