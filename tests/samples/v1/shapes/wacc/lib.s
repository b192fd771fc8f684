.target wacc

.class Base
    .field value
    .method name
    .method divide, Base.name
.end

.func Base.name args=2
    ldstr r0, "base"
    ret r0
.end

.func banner
    ldstr r0, "library"
    println_string r0
    ret r0
.end
