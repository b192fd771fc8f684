; Order, gaps and shared bytes come back, and the text can be edited. An edit to a string that
; overlaps another is refused.
;
; $ bcasm verify odd.waccc
; $ bcasm dis odd.waccc
; $ bcasm dis odd.waccc -o odd.s
; $ awk '/ret r0/ { print "print_bool r0" } { print }' odd.s > longer.s
; $ bcasm --run longer.s -o longer.waccc
; $ wc -c < odd.waccc
; $ wc -c < longer.waccc
; $ sed 's/"lo"/"la"/' odd.s > clash.s
; $ bcasm clash.s

;--- odd.waccc (hex)
57 41 43 43 5f 56 4d 00              ; magic
6d 00 00 00 01 00 00 00              ; file size, version
63 00 00 00 01 00 00 00              ; 1 function, at 99
00 00 00 00 00 00 00 00              ; no class
57 00 00 00 03 00 00 00              ; 3 strings, at 87
68 65 6c 6c 6f 00                    ; "hello"
aa bb                                ; a gap
21 00 00 00 01 00                    ; 33 bytes of code, 1 register
36 00 00 00 00 00 00 29 00 00        ; ldstr r0, #0 and println_string r0
36 00 00 01 00 00 00 29 00 00        ; ldstr r0, #1 and println_string r0
36 00 00 02 00 00 00 29 00 00        ; ldstr r0, #2 and println_string r0
2d 00 00                             ; ret r0
28 00 00 00 2b 00 00 00 28 00 00 00  ; the strings: one inside another, two at one offset
00 00 00 00 30 00 00 00              ; the function
07 07                                ; bytes after the end
