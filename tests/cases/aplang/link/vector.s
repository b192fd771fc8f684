; Two finished files link to the expected bytes.
;
; $ cp "$VECTORS"/aplang/link/*.apvm .
; $ bcasm lib.apvm app.apvm -o out.apvm
; $ cmp out.apvm linked.apvm
