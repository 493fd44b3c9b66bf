#include <stdio.h>

#include "cuspon.h"

int main(void) {
    return puts("cuspon " CUSPON_VERSION) < 0;
}
