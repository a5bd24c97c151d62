/* The textbook table for the largest common subtree of two unlabelled trees: an entry for every
 * pair of nodes (for `unrooted`, of a pattern node and a directed host edge), each the best
 * assignment of the children. Nothing is shared, and there is no mapping and no certificate.
 * Both trees have root 0 and parents before children. Build with cc -O2 -shared -fPIC. */
#include <limits.h>
#include <stdlib.h>

typedef short entry;

/* The children of each of n items, as one array: those of i are list[start[i]] to list[start[i+1]-1]. */
typedef struct { int *start, *list; } lists;

static lists children_of(int n, const int *parent) {
    lists made = {calloc(n + 2, sizeof(int)), malloc((n + 1) * sizeof(int))};
    for (int i = 1; i < n; i++) made.start[parent[i] + 2]++;
    for (int i = 0; i < n; i++) made.start[i + 2] += made.start[i + 1];
    for (int i = 1; i < n; i++) made.list[made.start[parent[i] + 1]++] = i;
    return made;
}

static int *u_, *v_, *owner_, *way_, *least_, *done_, *weights_;

/* The Hungarian method on weights_, which has r <= c rows of c entries. */
static int hungarian(int r, int c) {
    for (int j = 0; j <= c; j++) v_[j] = owner_[j] = 0;
    for (int i = 1; i <= r; i++) {
        int at = 0;
        owner_[0] = i, u_[i] = 0;
        for (int j = 0; j <= c; j++) least_[j] = INT_MAX, done_[j] = 0;
        do {
            int row = owner_[at], step = INT_MAX, next = 0;
            done_[at] = 1;
            for (int j = 1; j <= c; j++) {
                if (done_[j]) continue;
                int slack = -weights_[(row - 1) * c + j - 1] - u_[row] - v_[j];
                if (slack < least_[j]) least_[j] = slack, way_[j] = at;
                if (least_[j] < step) step = least_[j], next = j;
            }
            for (int j = 0; j <= c; j++)
                if (done_[j]) u_[owner_[j]] += step, v_[j] -= step;
                else least_[j] -= step;
            at = next;
        } while (owner_[at]);
        for (; at; at = way_[at]) owner_[at] = owner_[way_[at]];
    }
    return v_[0];
}

static inline int assign(const entry *table, size_t width, const int *a, int r, const int *b, int c) {
    int best = 0;
    if (r <= 1 || c <= 1) {
        for (int i = 0; i < r; i++)
            for (int j = 0; j < c; j++)
                if (table[a[i] * width + b[j]] > best) best = table[a[i] * width + b[j]];
        return best;
    }
    for (int i = 0; i < r; i++)
        for (int j = 0; j < c; j++) weights_[r <= c ? i * c + j : j * r + i] = table[a[i] * width + b[j]];
    return r <= c ? hungarian(r, c) : hungarian(c, r);
}

/* Column v is the host below v; n + v is v's parent without v; 2n + v is v with all its neighbours. */
static lists directed(int n, const int *parent, lists below) {
    size_t total = 3 * n, at = 0;
    for (int v = 0; v < n; v++) {
        size_t degree = below.start[v + 1] - below.start[v] + 1;
        total += degree * (degree + 1);
    }
    lists made = {malloc((3 * n + 1) * sizeof(int)), malloc(total * sizeof(int))};
    for (int column = 0; column < 3 * n; column++) {
        int kind = column / n, v = column % n, centre = kind == 1 ? parent[v] : v;
        made.start[column] = at;
        if (centre < 0) continue;
        for (int i = below.start[centre]; i < below.start[centre + 1]; i++)
            if (below.list[i] != v) made.list[at++] = below.list[i];
        if (kind && centre) made.list[at++] = n + centre;
    }
    made.start[3 * n] = at;
    return made;
}

/* Labels are compared if they are given. Returns -1 if the table does not fit in memory. */
int common(int m, const int *pattern, const int *wanted, int n, const int *host, const int *labels, int unrooted) {
    lists rows = children_of(m, pattern), columns = children_of(n, host);
    if (unrooted) columns = directed(n, host, columns);
    int count = unrooted ? 3 * n : n, best = 0, r_most = 1, c_most = 1;
    size_t width = unrooted ? 2 * n : n;
    for (int u = 0; u < m; u++)
        if (rows.start[u + 1] - rows.start[u] > r_most) r_most = rows.start[u + 1] - rows.start[u];
    for (int h = 0; h < count; h++)
        if (columns.start[h + 1] - columns.start[h] > c_most) c_most = columns.start[h + 1] - columns.start[h];
    int **scratch[] = {&u_, &v_, &owner_, &way_, &least_, &done_};
    for (int i = 0; i < 6; i++) *scratch[i] = calloc(r_most + c_most + 1, sizeof(int));
    weights_ = malloc((size_t)r_most * c_most * sizeof(int));
    entry *table = malloc(m * width * sizeof(entry));
    if (!table) return -1;
    for (int u = m - 1; u >= 0; u--) {
        const int *a = rows.list + rows.start[u];
        int r = rows.start[u + 1] - rows.start[u];
        for (int h = 0; h < count; h++) {
            int value = 0, v = h < n ? h : h < 2 * n ? host[h - n] : h - 2 * n;
            if (v >= 0 && (!labels || wanted[u] == labels[v]))
                value = 1 + assign(table, width, a, r, columns.list + columns.start[h],
                                   columns.start[h + 1] - columns.start[h]);
            if ((size_t)h < width) table[u * width + h] = value;
            if (value > best) best = value;
        }
    }
    free(table);
    return best;
}
