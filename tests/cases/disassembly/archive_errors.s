; Faults in the text of an archive.
;
; $ bcasm -c case.s

.member "one.bco"
.target wacc
;=== a name with no quotes
.member two.bco
;=== a fault in a member
.member "two.bco" ; a comment
.target wacc
.func two
    rte r0
.end
;=== two targets
.member "two.bco"
.target esharp
