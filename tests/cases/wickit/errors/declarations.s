; Mistakes in declarations.
;
; $ bcasm case.s

.target wickit

;=== a partial property in a whole template
.template T
    .prop a partial
.end

;=== a constructor with no name
.constructor
    return
.end

;=== a constructor that is no function
.constructor c: Int
    return
.end

;=== a constructor with a result
.constructor c
    null
    vreturn
.end

;=== a switch with no case
.switch s
.end

;=== two initialisers
.init
    return
.end

.init
    return
.end

;=== a function with no code
.func f()
.end

;=== a namespace with two access levels
.namespace n
.end

.namespace n private
.end

;=== an initialiser that is not there
.header init=#9
