; An object that does not mark its numbers as having no type keeps them as they are. This one was
; made by the first release, from a `main` whose only instruction is `const big, 0xffffffff: u32`.
; $ bcasm app.bco case.s --message-format short

.target aplang
.global big: i64

;--- app.bco (hex)
7f 42 43 4f 01 00 00 00 82 00 00 00 00 00 00 00 11 f7 06 73 06 61 70 6c
61 6e 67 00 26 41 50 4c 41 00 00 00 01 1a 03 62 69 67 00 00 00 01 00 04
6d 61 69 6e 00 00 00 00 08 da 00 ff ff ff ff 20 00 00 00 02 03 06 6d 61
69 6e 28 29 01 00 10 1e 00 10 1e 00 02 03 62 69 67 00 29 2c 00 01 00 ff
ff ff ff 0f 00 00 00 29 2c 01 06 6d 61 69 6e 28 29 10 1e 02 00 23 06 42
00 00 01 06 00 00 00 29 2c 01 05 61 70 70 2e 73 05 0f 0f 1f 0b 05 01 01
00 00 00 00 00 4e
