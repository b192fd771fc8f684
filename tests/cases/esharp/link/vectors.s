; The vectors link to the same bytes as binaries, sources, objects and an archive.
;
; $ cp "$VECTORS"/esharp/link/*.esbin .
; $ bcasm dis app.esbin -o app.s
; $ bcasm dis lib.esbin -o lib.s
; $ bcasm -c app.s lib.s
; $ bcasm ar lib.bco
; $ bcasm app.esbin lib.esbin -o out.esbin && cmp out.esbin linked.esbin
; $ bcasm app.s lib.s -o out.esbin && cmp out.esbin linked.esbin
; $ bcasm app.bco lib.bco -o out.esbin && cmp out.esbin linked.esbin
; $ bcasm lib.bca app.esbin -o out.esbin && cmp out.esbin linked.esbin
