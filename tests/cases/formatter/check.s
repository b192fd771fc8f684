; `--check` shows the differences and changes nothing. In a folder, only `.s` and `.inc` files are
; formatted. A missing last line feed is added.
;
; $ mkdir -p d/e
; $ printf %s "$(cat messy)" > d/a.s
; $ cp d/a.s d/e/b.inc && cp d/a.s d/c.txt
; $ bcasm fmt --check d
; $ cmp d/a.s d/c.txt
; $ bcasm fmt d
; $ cat d/a.s
; $ cat d/e/b.inc
; $ cat d/c.txt
; $ bcasm fmt --check d

;--- messy
.target wacc
.func main ; é😀
ret   r0
.end
