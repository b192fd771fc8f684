; What one file defines twice is an error with `--gc` too, even where nothing uses it.
;
; $ bcasm --gc case.s
; $ bcasm --gc --no-verify case.s -o out.apvm
; $ bcasm verify out.apvm

.target aplang

.local f

.method f()
.end

.method f()
.end

.method main()
.end
