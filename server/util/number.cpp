// The program's only C++: C's library has no shortest exact printing, and its strtod is slow.
#include "util/number.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace {

// For a number out of a double's range: whether it is too large, as against too small.
bool is_too_large(const char *begin, const char *end) {
    const char *mark = std::find_if(begin, end, [](char c) { return c == 'e' || c == 'E'; });
    const char *point = std::find(begin, mark, '.');
    const char *first = std::find_if(begin, mark, [](char c) { return c >= '1' && c <= '9'; });
    double exponent = 0;
    for (const char *at = mark; at < end; at++) {
        if (*at >= '0' && *at <= '9')
            exponent = 10 * exponent + (*at - '0');
    }
    if (std::find(mark, end, '-') != end)
        exponent = -exponent;
    return static_cast<double>(point - first) + exponent > 0;
}

} // namespace

char *number_write(char *out, double value) {
    if (value == 0) {
        *out = '0';
        return out + 1;
    }
    return std::to_chars(out, out + NUMBER_TEXT_SIZE - 1, value).ptr;
}

const char *number_text(char text[NUMBER_TEXT_SIZE], double value) {
    *number_write(text, value) = '\0';
    return text;
}

const char *number_read(const char *begin, const char *end, double *value) {
    const std::from_chars_result read = std::from_chars(begin, end, *value);
    if (read.ec == std::errc::invalid_argument)
        return nullptr;
    if (read.ec == std::errc::result_out_of_range)
        *value = is_too_large(begin, read.ptr) ? (*begin == '-' ? -HUGE_VAL : HUGE_VAL) : 0;
    return read.ptr;
}
