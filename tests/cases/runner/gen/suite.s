; `--count` writes a suite that passes at once. Its programs are those of its seeds.
;
; $ bcasm gen --target wacc --seed 9 --count 2 -o new/suite
; $ bcasm gen --target esharp --count 1 --traps -o new/suite
; $ ls new/suite
; $ cat new/suite/esharp-trap-0.exit
; $ bcasm test new/suite
; $ bcasm gen --target wacc --seed 10 | cmp - new/suite/wacc-10.s
;
; A suite that cannot be written leaves nothing behind.
;
; $ mkdir -p blocked/wacc-1.exit
; $ bcasm gen --target wacc --count 2 -o blocked
; $ ls blocked
; $ (ulimit -f 1; bcasm gen --target wacc --count 2 -o limited/suite 2> /dev/null); ls
; $ bcasm gen --target wacc --count 2
; $ bcasm gen --target wacc --count 0 -o none
