//! The planted faults. Each is switched on where the compiler asks for its name.

use super::Fault;

/// Each entry is a name, what goes wrong, and a witness.
macro_rules! faults {
    ($($feature:literal { $($name:literal: $what:literal, $witness:literal;)* })*) => {
        &[$($(Fault { name: $name, feature: $feature, what: $what, witness: $witness },)*)*]
    };
}

pub static FAULTS: &[Fault] = faults! {
    "operators" {
        "conditional-groups-left": "`a ? b : c ? d : e` groups to the left.",
            "int main(void) { int a = 1; output(a ? 2 : a ? 3 : 4); return 0; }";
        "xor-binds-like-or": "`^` has the precedence of bitwise or.",
            "int main(void) { int a = 1; output(a | 2 ^ 1); return 0; }";
        "folded-shift-is-logical": "Folding `>>` of a negative constant shifts in zeros.",
            "int main(void) { output(-8 >> 1); return 0; }";
        "double-not-dropped": "`!!x` is simplified to `x`.",
            "int main(void) { int x = 5; output(!!x); return 0; }";
        "not-greater-is-less": "`!(a > b)` becomes `a < b`.",
            "int main(void) { int a = 2; int b = 2; output(!(a > b)); return 0; }";
        "equal-arms-drop-test": "`c ? x : x` loses the effects of `c`.",
            "int main(void) { int c = 0; output(c++ ? 1 : 1); output(c); return 0; }";
        "de-morgan-keeps-and": "`~a & ~b` becomes `~(a & b)`.",
            "int main(void) { int a = 1; int b = 2; output(~a & ~b); return 0; }";
        "merged-shifts-overflow": "Two constant shifts are merged even when the counts add up to the width.",
            "int main(void) { int x = 1000; output(x >> 20 >> 14); return 0; }";
        "divide-assign-shifts": "Signed `/=` by a power of two becomes a shift.",
            "int main(void) { int x = -7; x /= 2; output(x); return 0; }";
        "compound-target-twice": "A compound assignment evaluates its target twice.",
            "int main(void) { int a[3] = {0}; int i = 0; a[i++] += 5; output(i); return 0; }";
        "global-postfix-is-prefix": "Postfix `--` on a global gives the new value.",
            "int g = 3; int main(void) { output(g--); return 0; }";
        "cache-survives-conditional": "Values cached in the last arm of `?:` are trusted after it.",
            "int f(int c, int a) { int r = c ? 7 : a; return r + a; } int main(void) { output(f(1, 5)); return 0; }";
        "logical-statement-dropped": "A statement `a && b` is dropped when only `b` has effects.",
            "int main(void) { int a = 1; int n = 0; a && n++; output(n); return 0; }";
    }
    "jumps" {
        "dangling-else": "An `else` goes to the outer of two braceless `if`s.",
            "int main(void) { int a = 1; if (a) if (!a) output(1); else output(2); return 0; }";
        "continue-skips-do-test": "`continue` in `do` goes to the top without the test.",
            "int main(void) { int i = 0; do { i++; if (i == 2) continue; } while (i < 2); output(i); return 0; }";
        "continue-skips-step-without-test": "`continue` in a `for` with no test misses the step.",
            "int main(void) { int n = 0; for (int i = 0;; i++) { if (n++ == 0) continue; output(i); break; } return
             0; }";
        "continue-in-switch-breaks": "`continue` in a switch only leaves the switch.",
            "int main(void) { for (int i = 0; i < 2; i++) { switch (i) { case 0: continue; } output(i); } return 0; }";
        "break-prefers-switch": "`break` in a loop inside a switch leaves the switch.",
            "int main(void) { int x = 1; switch (x) { case 1: while (x) break; output(7); } return 0; }";
        "default-hides-later-cases": "Cases after `default` are never chosen.",
            "int main(void) { int x = 2; switch (x) { default: output(0); break; case 2: output(2); } return 0; }";
        "negative-label-unsigned": "A chain of comparisons takes negative labels as unsigned.",
            "int main(void) { int x = -1; switch (x) { case -1: output(1); } return 0; }";
        "table-holes-skip-default": "Gaps in a jump table go past the switch instead of to `default`.",
            "int main(void) { int x = 2; switch (x) { case 0: case 1: case 3: case 4: break; default: output(9); }
             return 0; }";
        "table-bound-off-by-one": "A jump table accepts the value just past its end.",
            "int main(void) { int x = 4; switch (x) { case 0: output(0); case 1: case 2: case 3: break; } return 0; }";
        "do-while-zero-dropped": "`do ... while (0)` is dropped like `while (0)`.",
            "int main(void) { do { output(1); } while (0); return 0; }";
        "empty-for-dropped": "A `for` with an empty body is dropped.",
            "int main(void) { int i; i = 1; for (; i < 5; i++); output(i); return 0; }";
        "open-chain-ends-flow":
            "Code after an else-if chain whose arms all jump is dropped, even with no final `else`.",
            "int main(void) { int x = 3; if (x == 1) return 0; else if (x == 2) return 0; output(x); return 0; }";
        "cache-survives-break": "Values cached by a loop's test are trusted after a `break`.",
            "int main(void) { int i = 0; while (i < 9) { i = 7; break; } output(i); return 0; }";
    }
    "functions" {
        "stack-arguments-reversed": "The callee reads its stack arguments in the opposite order.",
            "void f(int a, int b, int c, int d, int e, int g) { output(e); } int main(void) { f(1, 2, 3, 4, 5, 6);
             return 0; }";
        "at-most-eight-arguments-popped": "The caller pops at most eight stack arguments.",
            "int f(int a, int b, int c, int d, int e, int g, int h, int i, int j, int k, int l, int m, int n) { a =
             n; return a; } int main(void) { int x = 100; output(x + f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13));
             return 0; }";
        "buried-call-clobbers-arguments": "A call inside an operand of a later argument overwrites the earlier ones.",
            "int g(int x) { x++; return x; } void f(int a, int b) { output(a); } int main(void) { f(1, g(5) + 1);
             return 0; }";
        "two-temporaries-saved": "Only two partial results are saved around a call.",
            "int f(int x) { x = x + (x + (x + x)); return x; } int main(void) { int a = 1; output(a + (a + (a +
             f(5)))); return 0; }";
        "void-call-spares-globals": "Cached globals are trusted after a call of a void function.",
            "int g; void f(void) { g = 2; } int main(void) { g = 1; f(); output(g); return 0; }";
        "inlining-repeats-argument": "Inlining substitutes arguments that have effects.",
            "int g; int next(void) { g++; return g; } int square(int x) { return x * x; } int main(void) {
             output(square(next())); return 0; }";
        "tail-call-assigns-in-turn": "A tail call assigns each parameter before it computes the next argument.",
            "int f(int n, int s) { if (n == 0) return s; return f(n - 1, s + n); } int main(void) { output(f(3, 0));
             return 0; }";
        "return-in-last-loop-dropped": "`return;` at the end of a function's last loop is taken as not needed.",
            "void f(void) { for (int i = 0; i < 3; i++) { output(i); if (i == 1) return; } } int main(void) { f();
             return 0; }";
        "equal-calls-cancel": "`f() - f()` is simplified to 0.",
            "int f(void) { output(1); return 2; } int main(void) { output(f() - f()); return 0; }";
        "times-zero-drops-call": "`f() * 0` loses the call.",
            "int f(void) { output(1); return 2; } int main(void) { output(f() * 0); return 0; }";
        "negative-global-is-zero": "A global whose initialiser is negated starts at 0.",
            "int g = -4; int main(void) { output(g); return 0; }";
    }
    "scopes" {
        "unshadow-to-outermost": "Leaving a block uncovers a name's outermost binding instead of the next one.",
            "int main(void) { int x = 1; { int x = 2; { int x = 3; } output(x); } return 0; }";
        "lookup-outlives-block": "The last lookup is remembered after its block ends.",
            "int main(void) { int x = 1; { int x = 2; output(x); } output(x); return 0; }";
        "lookup-survives-declaration": "The last lookup is remembered after a declaration shadows it.",
            "int main(void) { int x = 1; output(x); { int x = 2; output(x); } return 0; }";
        "global-hides-parameter": "A global wins over a parameter of the same name.",
            "int x = 1; void f(int x) { output(x); } int main(void) { f(2); return 0; }";
        "else-sees-then": "The `else` arm sees the declarations of the first arm.",
            "int main(void) { int x = 1; if (!x) { int x = 2; } else { x = 3; } output(x); return 0; }";
        "do-test-sees-body": "The test of a `do` sees the declarations of its body.",
            "int main(void) { int n = 0; do { output(n++); int n = 9; } while (n < 2); return 0; }";
        "step-sees-body": "The step of a `for` sees the declarations of its body.",
            "int main(void) { int n = 0; for (int i = 0; i < 2; n++) { int n = 5; i++; } output(n); return 0; }";
        "for-variable-leaks": "A variable of a `for` head is still visible after the loop.",
            "int main(void) { int i = 7; for (int i = 0; i < 2; i++) output(i); output(i); return 0; }";
        "later-declarator-not-shadowing": "In `int a, b;` a name after the first does not shadow.",
            "int main(void) { int b = 1; { int a, b; b = 2; } output(b); return 0; }";
        "zero-initialiser-skipped": "`= 0` is left out, as if frames were cleared.",
            "int main(void) { { int a = 5; output(a); } { int b = 0; output(b); } return 0; }";
        "frame-sized-by-last-block": "The frame's size is that at the last declaration instead of the largest.",
            "void f(void) { output(0); } int main(void) { { int a = 1; int b = 2; int c = 3; f(); output(c); } int d
             = 4; return 0; }";
        "deep-block-frees-extra-slot": "A block three deep frees one slot too many.",
            "int main(void) { { { int a = 1; { int b = 2; } int c = 3; output(a + c); } } return 0; }";
    }
    "arrays" {
        "stride-from-rows": "The size of a row is computed from the number of rows.",
            "int main(void) { int a[2][3] = {{1, 2, 3}, {4, 5, 6}}; output(a[1][0]); return 0; }";
        "parameter-rows-of-int": "The rows of an array parameter are sized as if they held `int`.",
            "void f(long a[2][2]) { output(a[1][0]); } int main(void) { long a[2][2] = {{1, 2}, {3, 4}}; f(a); return
             0; }";
        "row-argument-is-first-row": "Passing a row passes the first row.",
            "void f(int r[2]) { output(r[0]); } int main(void) { int a[2][2] = {{1, 2}, {3, 4}}; f(a[1]); return 0; }";
        "short-rows-packed": "The row after a short row of an initialiser starts where that one stopped.",
            "int a[2][2] = {{1}, {3, 4}}; int main(void) { output(a[0][1]); return 0; }";
        "gaps-not-cleared": "A local array is not cleared if its initialiser gives the last element.",
            "int main(void) { { int d[4] = {9, 9, 9, 9}; } int a[2][2] = {{1}, {3, 4}}; output(a[0][1]); return 0; }";
        "clear-misses-tail": "Clearing an array misses the bytes after its last whole word.",
            "int main(void) { { int d[4] = {9, 9, 9, 9}; } int a[3] = {1}; output(a[2]); return 0; }";
        "global-matrix-too-small": "A global matrix without an initialiser gets one row too few.",
            "int a[2][2]; int b; int main(void) { a[1][0] = 5; output(b); return 0; }";
        "constant-index-in-12-bits": "The offset of a constant index is cut to 12 bits.",
            "int a[2000]; int main(void) { a[1024] = 5; output(a[0]); return 0; }";
        "index-minus-constant-adds": "`a[i - 1]` is taken as `a[i + 1]`.",
            "int main(void) { int a[3] = {1, 2, 3}; int i = 1; output(a[i - 1]); return 0; }";
        "indexed-store-spares-cache": "A store to `a[i]` leaves a cached `a[0]` of a local array.",
            "int main(void) { int a[2]; int i = 0; a[0] = 1; a[i] = 2; output(a[0]); return 0; }";
        "frame-size-in-14-bits": "The size of a frame is cut to 14 bits.",
            "void f(void) { output(0); } int main(void) { int a[4096] = {0}; f(); output(a[4094]); output(a[4092]);
             return 0; }";
        "tail-call-with-array": "A tail call reuses the frame though a local array is passed.",
            "int f(int n, int p[1]) { int a[1] = {n}; if (n == 0) return p[0]; return f(n - 1, a); } int main(void) {
             int a[1] = {7}; output(f(1, a)); return 0; }";
    }
    "widths" {
        "unsigned-short-promotes-unsigned": "`unsigned short` is promoted to `unsigned int`.",
            "int main(void) { unsigned short x = 1; output(x - 2); return 0; }";
        "unsigned-wins-over-long": "`long` with `unsigned int` gives `unsigned long`.",
            "int main(void) { long a = -5; unsigned int b = 1U; output(a + b); return 0; }";
        "shift-takes-common-type": "A shift's type depends on its count too.",
            "int main(void) { int x = -8; output(x >> 1U); return 0; }";
        "conditional-takes-first-type": "`?:` has the type of its first arm.",
            "int main(void) { int c = 0; output(c ? 1 : 5000000000L); return 0; }";
        "compound-in-target-type": "A compound assignment computes in its target's type.",
            "int main(void) { unsigned char x = 200; x /= 300; output(x); return 0; }";
        "update-value-not-narrowed": "The value of a compound assignment, which is also cached, is not narrowed.",
            "int main(void) { unsigned char x = 255; output(++x); return 0; }";
        "result-not-narrowed": "An `int` returned as a narrower type is not converted.",
            "signed char f(int x) { return x; } int main(void) { output(f(200)); return 0; }";
        "sign-cast-dropped": "A cast that changes only the sign is dropped before widening.",
            "int main(void) { int x = -1; output((long)(unsigned int)x); return 0; }";
        "unsigned-long-compared-signed": "`unsigned long` is compared as signed.",
            "int main(void) { unsigned long x = 18446744073709551615UL; output(x > 1UL); return 0; }";
        "immediate-sign-extended": "A 64-bit operand that fits 32 unsigned bits is sign-extended.",
            "int main(void) { long x = 1; output(x + 3000000000L); return 0; }";
        "long-tested-as-int": "A condition looks at only the low half of a `long`.",
            "int main(void) { long x = 4294967296L; if (x) output(1); return 0; }";
        "long-global-low-half": "Only the low half of a global's initialiser is written.",
            "long g = 5000000000L; int main(void) { output(g); return 0; }";
    }
    "records" {
        "field-names-shared": "A field has the offset that its name has in the first struct with that name.",
            "struct A { int x; int y; }; struct B { int y; int x; }; int main(void) { struct B b = {1, 2};
             output(b.x); return 0; }";
        "struct-array-field-size": "A field that is an array of structs is sized by their alignment.",
            "struct P { int x; int y; }; struct S { struct P p[2]; int n; }; int main(void) { struct S s; s.n = 1;
             s.p[1].x = 2; output(s.n); return 0; }";
        "nested-fields-not-cleared": "A struct is not cleared if it is given as many values as it has fields.",
            "struct S { int a[2]; }; int main(void) { { int d[2] = {9, 9}; } struct S s = {0}; output(s.a[1]); return
             0; }";
        "nested-offset-replaced": "At a computed address, an inner field's offset replaces the outer one.",
            "struct P { int x; }; struct S { int n; struct P p; }; int main(void) { struct S a[1] = {{1, {2}}}; int i
             = 0; output(a[i].p.x); return 0; }";
        "struct-stride-as-shift": "Indexing structs shifts for any size that is a multiple of 8.",
            "struct S { long a; long b; long c; }; int main(void) { struct S s[2] = {{1, 2, 3}, {4, 5, 6}}; int i =
             1; output(s[i].a); return 0; }";
        "copy-misses-tail": "Copying a struct misses the bytes after its last whole word.",
            "struct S { int a; int b; int c; }; int main(void) { struct S s = {1, 2, 3}; struct S t = {0}; t = s;
             output(t.c); return 0; }";
        "copy-forgets-first-word-only": "Assigning a struct leaves cached fields beyond its first word.",
            "struct S { long a; long b; }; int main(void) { struct S s = {1, 2}; struct S t = {3, 4}; t = s;
             output(t.b); return 0; }";
        "stack-struct-not-copied": "A struct after the fourth parameter is stored as a word instead of copied.",
            "struct S { int x; }; void f(int a, int b, int c, int d, struct S s) { output(s.x); } int main(void) {
             struct S s = {7}; f(1, 2, 3, 4, s); return 0; }";
        "result-address-not-reloaded":
            "The address of a struct result is lost after calling another function that returns one.",
            "struct S { int x; }; struct S g(void) { struct S s = {1}; return s; } struct S f(void) { struct S s =
             g(); s.x = 2; return s; } int main(void) { output(f().x); return 0; }";
        "struct-results-share-slot": "Struct results of one size in a statement share a temporary.",
            "struct S { int x; }; struct S g(int x) { struct S s = {x}; return s; } void f(struct S a, struct S b) {
             output(a.x); } int main(void) { f(g(1), g(2)); return 0; }";
    }
    "references" {
        "pointer-store-spares-locals": "A store to `*p` leaves cached locals.",
            "int main(void) { int x; int *p = &x; x = 1; *p = 2; output(x); return 0; }";
        "arrow-store-spares-globals": "A store to `p->f` leaves cached globals.",
            "struct S { int x; }; struct S g; int main(void) { struct S *p = &g; g.x = 1; p->x = 2; output(g.x);
             return 0; }";
        "call-spares-addressed-locals": "Cached locals are trusted after a call that is passed `&x`.",
            "void f(int *p) { *p = 2; } int main(void) { int x = 1; f(&x); output(x); return 0; }";
        "tail-call-with-pointer": "A tail call reuses the frame though a local's address is passed.",
            "int f(int n, int *p) { int x = n; if (n == 0) return *p; return f(n - 1, &x); } int main(void) { int x =
             7; output(f(1, &x)); return 0; }";
        "pointee-steps-by-size": "`(*p)++` steps by the size of the type.",
            "int main(void) { int x = 1; int *p = &x; (*p)++; output(x); return 0; }";
        "address-of-arrow-field": "`&p->f` leaves out the field's offset.",
            "struct S { int x; int y; }; int main(void) { struct S s = {1, 2}; struct S *p = &s; int *q = &p->y;
             output(*q); return 0; }";
        "pointee-short-stored-wide": "A store through a pointer to a short writes four bytes.",
            "int main(void) { short a[2] = {1, 2}; short *p = &a[0]; *p = 3; output(a[1]); return 0; }";
        "pointee-byte-unsigned": "A `signed char` read through a pointer is not sign-extended.",
            "int main(void) { signed char c = -1; signed char *p = &c; output(*p); return 0; }";
        "pointer-store-yields-address": "The value of `*p = e` is the address.",
            "int main(void) { int x; int *p = &x; int y = *p = 3; output(y); return 0; }";
    }
    "closures" {
        "capture-skips-middle": "A function does not capture what only a function inside it uses.",
            "int main(void) { int a = 1; int b = 2; int f(int x) { int g(int y) { return b; } return a + g(x); }
             output(f(0)); return 0; }";
        "outer-capture-copied": "An integer from two functions out is captured by value.",
            "int main(void) { int a = 1; int f(int x) { int g(int y) { a = y; return 0; } return g(x); } f(5);
             output(a); return 0; }";
        "capture-index-in-2-bits": "The position of a captured variable is cut to two bits.",
            "int main(void) { int a = 1; int b = 2; int c = 3; int d = 4; int e = 5; int f(int x) { return a + b + c
             + d + e; } output(f(0)); return 0; }";
        "environment-not-reloaded": "The closure register is not loaded again after a call.",
            "int main(void) { int a = 1; int b = 2; int g(int x) { return b; } int f(int x) { g(x); return a; }
             output(f(0)); return 0; }";
        "one-environment-per-function": "All closures of a function use the newest environment.",
            "fn make(int n) { int f(int x) { return x + n; } return f; } int main(void) { fn a = make(1); fn b =
             make(2); output(a(0)); output(b(0)); return 0; }";
        "loop-shares-cell": "A captured variable declared in a loop has one cell, in the frame.",
            "int main(void) { fn first; for (int i = 0; i < 2; i++) { int v = i; int f(int x) { return v; } if (i ==
             0) first = f; } output(first(0)); return 0; }";
        "captured-parameter-in-frame": "A captured parameter stays in the frame.",
            "fn make(int n) { int f(int x) { return x + n; } return f; } int main(void) { fn a = make(1); fn b =
             make(2); output(a(0)); output(b(0)); return 0; }";
        "cell-is-one-word": "The cell of a captured array or struct has room for one word.",
            "int main(void) { int a[4] = {1, 2, 3, 4}; int b = 9; int f(int i) { return a[i] + b; } output(f(2));
             return 0; }";
        "closure-loaded-before-arguments": "A closure called in an argument replaces the one about to be called.",
            "int main(void) { int f(int x) { return x + 1; } int g(int x) { return x * 10; } output(f(g(2))); return
             0; }";
    }
};
