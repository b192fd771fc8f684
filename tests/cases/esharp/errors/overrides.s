; Overrides are checked.
;
; $ bcasm case.s

.target esharp

;=== too few reserved words
.header reserved=[1]

;=== a table placed twice
.layout
    .place fields
    .place fields
.end

;=== a pool entry with no pool
.const a, 1
.global g: i8 pool=a

;=== a reference with no pool
.const a, bytes(): #a

;=== a table inside the header
.func main
    ret
.end

.layout
    .place classes overlap=4
.end

.func f
    ret
.end

;=== tables that overlap and differ
.func main
    ret
.end

.layout
    .place classes
    .place functions overlap=4
.end

.func f
    ret
.end
