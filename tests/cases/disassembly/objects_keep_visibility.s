; The text of an object has the `.local` and `.import` lines of its source, and no others.
;
; $ bcasm -c case.s && bcasm dis case.bco -o again.s && cat again.s
; $ bcasm -c again.s && bcasm dis again.bco | cmp - again.s

;=== E#, where a constant has the name of an exported function
.target esharp
.import declared
.local hidden
.const shown, 5
.func hidden()
    call declared
    call implied
    ret
.end
.func shown()
    ldc shown
    ret
.end
;=== APLang
.target aplang
.import declared
.local hidden
.method hidden(i32)
    call declared()
    call implied()
.end
.method shown()
.end
;=== Wickit
.target wickit
.header checksum=0
.import declared
.local hidden
.func hidden()
    const declared
    store 0
    const implied
    store 0
    return
.end
