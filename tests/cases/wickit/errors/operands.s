; Mistakes in operands.
;
; $ bcasm case.s

.target wickit

;=== a type as a value
.init
    const Int
    return
.end

;=== a namespace as a constructor
.init
    new
    invokecon host
    return
.end

;=== a constant of type Byte
.init
    const 1: Byte
    return
.end

;=== an integer that needs a type
.init
    const 1 << 31
    return
.end
