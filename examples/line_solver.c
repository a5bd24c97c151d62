/* A solver on the line protocol: embed, root or anywhere, labels ignored.
 *
 *     cc -O2 -o line_solver examples/line_solver.c
 *     treecheck fuzz --solver-cmd ./line_solver --problem embed --labels ignore
 */
#define _POSIX_C_SOURCE 200809L
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The table has a byte for each pair of nodes. */
#define MOST_PAIRS 50000000

typedef struct {
    int size;
    int *first_child, *next_sibling; /* -1 where there is none */
    int *order;                      /* parents before children */
} Tree;

static Tree pattern, host;
static bool *fits;  /* fits[u * host.size + v]: u's subtree fits with u at v */
static int *owner;  /* the pattern child that a host child has taken, or -1 */
static long *seen;  /* the last search that tried a host child */
static long search;

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) {
        perror("line_solver");
        exit(1);
    }
    return memory;
}

/* What follows the first `"name":`. Quotes within a label are escaped, so none can pass for it. */
static char *value_of(char *text, const char *quoted_name) {
    for (char *at = text; (at = strstr(at, quoted_name)); at++) {
        char *after = at + strlen(quoted_name);
        if (at > text && at[-1] != '\\' && *after == ':') return after + 1 + strspn(after + 1, " ");
    }
    fprintf(stderr, "line_solver: the key %s is missing\n", quoted_name);
    exit(2);
}

static bool has(char *line, const char *quoted_name, const char *quoted_value) {
    return strncmp(value_of(line, quoted_name), quoted_value, strlen(quoted_value)) == 0;
}

static Tree read_tree(char *line, const char *quoted_name) {
    char *at = value_of(value_of(line, quoted_name), "\"parents\"");
    Tree tree = {.size = 1};
    for (char *c = at; *c && *c != ']'; c++) tree.size += *c == ',';
    tree.first_child = zeroed(3 * (size_t)tree.size, sizeof(int));
    tree.next_sibling = tree.first_child + tree.size;
    tree.order = tree.next_sibling + tree.size;
    for (int node = 0; node < tree.size; node++) tree.first_child[node] = -1;
    for (int node = 0; node < tree.size; node++) {
        int parent = (int)strtol(at + 1, &at, 10);
        if (parent < 0) {
            tree.order[0] = node;
        } else {
            tree.next_sibling[node] = tree.first_child[parent];
            tree.first_child[parent] = node;
        }
    }
    for (int done = 0, count = 1; done < count; done++)
        for (int c = tree.first_child[tree.order[done]]; c >= 0; c = tree.next_sibling[c])
            tree.order[count++] = c;
    return tree;
}

/* Find `child` a place under v: a free one, or else one whose owner can move. */
static bool place(int child, int v) {
    const bool *row = fits + (size_t)child * host.size;
    for (int moving = 0; moving < 2; moving++)
        for (int w = host.first_child[v]; w >= 0; w = host.next_sibling[w]) {
            if (!row[w] || seen[w] == search || (owner[w] >= 0) != moving) continue;
            seen[w] = search;
            if (!moving || place(owner[w], v)) {
                owner[w] = child;
                return true;
            }
        }
    return false;
}

static bool children_fit(int u, int v) {
    for (int w = host.first_child[v]; w >= 0; w = host.next_sibling[w]) owner[w] = -1;
    for (int child = pattern.first_child[u]; child >= 0; child = pattern.next_sibling[child]) {
        search++;
        if (!place(child, v)) return false;
    }
    return true;
}

static bool embeds(bool anywhere) {
    fits = zeroed((size_t)pattern.size * host.size, sizeof *fits);
    owner = zeroed(host.size, sizeof *owner);
    seen = zeroed(host.size, sizeof *seen);
    for (int i = pattern.size - 1; i >= 0; i--)
        for (int v = 0; v < host.size; v++)
            fits[(size_t)pattern.order[i] * host.size + v] = children_fit(pattern.order[i], v);
    bool found = false;
    for (int v = 0; v < host.size; v++)
        if (anywhere || v == host.order[0]) found |= fits[(size_t)pattern.order[0] * host.size + v];
    free(fits);
    free(owner);
    free(seen);
    return found;
}

int main(void) {
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        pattern = read_tree(line, "\"pattern\"");
        host = read_tree(line, "\"host\"");
        /* A tree has a key "labels" too, but the instance's own comes first. */
        if (!has(line, "\"problem\"", "\"embed\"") || !has(line, "\"labels\"", "\"ignore\"") ||
            has(line, "\"mode\"", "\"unrooted\"") || pattern.size > MOST_PAIRS / host.size)
            puts("{\"status\": \"unsupported\"}");
        else
            printf("{\"answer\": %s}\n",
                   embeds(has(line, "\"mode\"", "\"anywhere\"")) ? "true" : "false");
        fflush(stdout); /* or the fuzzer waits for a reply that sits in our buffer */
        free(pattern.first_child);
        free(host.first_child);
    }
    free(line);
    return 0;
}
