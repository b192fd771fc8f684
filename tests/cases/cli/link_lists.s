; A `.link` list stands for its inputs in every command that takes sources.

;=== building
; $ bcasm p/app.link --depfile - && bcasm run p/app.waccc
; $ bcasm run p/app.link
; $ bcasm run p/main.s lib/all.link
; $ printf '%s\n' 'break seven' run | bcasm debug p/app.link
;=== objects and archives
; $ bcasm -c p/app.link && bcasm ar lib/all.link && ls lib p
; $ bcasm -c lib/all.link --depfile -
; $ printf '%s\n' p/main.bco lib/all.bca > objects.link
; $ bcasm run objects.link --whole-archive lib/all.bca
; $ bcasm fmt objects.link
;=== checking
; $ bcasm verify p/app.link
; $ echo main.s > p/part.link && bcasm verify --message-format short p/part.link
; $ bcasm verify --partial p/part.link && rm p/part.link
; $ bcasm fmt --check p/app.link
; $ echo 7 > p/app.stdout && bcasm test lib p && bcasm roundtrip lib p
;=== an extension in capitals
; $ mv p/app.link p/app.LINK && echo 7 > p/app.stdout && bcasm test p/app.LINK
;=== no list is overwritten
; $ bcasm p/app.link -o p/app.link
; $ bcasm p/app.link --map lib/all.link
; $ bcasm test p/app.link --junit lib/all.link
;=== a list that is named twice counts once
; $ bcasm run p/app.link ./lib/all.link
;=== bad lists
; $ echo ../p/app.link >> lib/all.link && bcasm p/app.link
; $ echo gone.s > lib/all.link && bcasm run p/app.link
; $ : > lib/all.link && bcasm p/app.link
; $ bcasm gone.link
; $ for n in $(seq 256); do echo $((n + 1)).link > $n.link; done; echo lib/seven.s > 257.link
; $ bcasm ar 2.link
; $ bcasm ar 1.link
;=== other inputs may have the extension
; $ cp p/main.s source.link && bcasm -c lib/seven.s -o object.link
; $ bcasm run source.link object.link
;===

;--- p/app.link
main.s
../lib/all.link

;--- p/main.s
.target wacc

.func main
    call r0, seven
    println_int r0
    ret r0
.end

;--- lib/all.link
seven.s

;--- lib/seven.s
.target wacc

.func seven
  const r0, 7
    ret r0
.end
