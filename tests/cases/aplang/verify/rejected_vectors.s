; Each rejected vector is refused for its own reason. All but the one that does not decode come
; back through text.
;
; $ cp "$VECTORS"/aplang/reject/*.apvm .

;=== eq on i32
; $ bcasm verify eq_on_i32.apvm
; $ bcasm dis eq_on_i32.apvm

;=== jump inside
; $ bcasm verify jump_inside.apvm
; $ bcasm dis jump_inside.apvm

;=== no return
; $ bcasm verify no_return.apvm
; $ bcasm dis no_return.apvm

;=== stack merge
; $ bcasm verify stack_merge.apvm
; $ bcasm dis stack_merge.apvm

;=== unset register
; $ bcasm verify unset_register.apvm
; $ bcasm dis unset_register.apvm

;=== upstream hello
; $ bcasm verify upstream_hello.apvm

;=== wrong kind
; $ bcasm verify wrong_kind.apvm
; $ bcasm dis wrong_kind.apvm
