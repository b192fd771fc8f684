; A type can name a host function, or nothing at all. That does not define the name.
;
; $ bcasm --run case.s

.target esharp

.global a: function(host.print)
.global b: function(nowhere)
.global c: Nowhere

.func main
    ldc 1
;=== a host function
    call host.print
;=== a name that only a type has
    call nowhere
;===
    ret
.end
