; `<`, `>` and `?` keep their meaning. Only the target can tell what the last line is, so it
; stays.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
op x:Map< K,List< V? > >?  flag
op a <b,c ?1:2
op  a<b,c
