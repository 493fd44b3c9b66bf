#!/bin/sh
# Writes the C source of the table in http/assets.h, from arguments of the form URL=FILE.
set -eu

echo '#include "http/assets.h"'
n=0
for pair in "$@"; do
    n=$((n + 1))
    printf '__asm__(".pushsection .rodata\\nasset_%d: .incbin \\"%s\\"\\n' "$n" "${pair#*=}"
    printf 'asset_%d_end: .byte 0\\n.popsection");\n' "$n"
    printf 'extern const char asset_%d[], asset_%d_end[];\n' "$n" "$n"
done
echo 'const asset assets[] = {'
n=0
for pair in "$@"; do
    n=$((n + 1))
    printf '    {"%s", asset_%d, asset_%d_end},\n' "${pair%%=*}" "$n" "$n"
done
echo '    {0, 0, 0}};'
