/* The trajectory as a tidy table: t, node, x, w. The numbers' text is copied from the result, so
 * they are the same doubles. */
#include "result/formats.h"
#include "util/json_span.h"

static void write_cell(json_span number, char after, byte_buffer *out) {
    buffer_append(out, number.begin, json_span_size(number));
    buffer_append(out, &after, 1);
}

static void write_node(size_t node, byte_buffer *out) {
    char digits[24];
    char *first = digits + sizeof digits;
    do {
        *--first = (char)('0' + node % 10);
        node /= 10;
    } while (node);
    write_cell((json_span){first, digits + sizeof digits}, ',', out);
}

static bool write_frame(json_span t, json_span x_row, json_span w_row, byte_buffer *out) {
    json_span x = {0};
    json_span w = {0};
    for (size_t node = 0; json_span_next(x_row, &x); node++) {
        if (!json_span_next(w_row, &w))
            return false;
        write_cell(t, ',', out);
        write_node(node, out);
        write_cell(x, ',', out);
        write_cell(w, '\n', out);
    }
    return true;
}

bool csv_convert(const char *body, size_t size, byte_buffer *out) {
    json_span trajectory = json_span_get(json_span_of(body, size), "trajectory");
    json_span times = json_span_get(trajectory, "t");
    json_span x_rows = json_span_get(trajectory, "x");
    json_span w_rows = json_span_get(trajectory, "w");
    json_span x_row = {0};
    json_span w_row = {0};
    buffer_append_text(out, "t,node,x,w\n");
    for (json_span t = {0}; json_span_next(times, &t);) {
        if (!json_span_next(x_rows, &x_row) || !json_span_next(w_rows, &w_row) ||
            !write_frame(t, x_row, w_row, out))
            return false;
    }
    return times.begin && !out->failed;
}
