/* perm list: all permutations in any order, or arrangements in lex order. */
#include "command/cli/commands.h"
#include "command/cli/items.h"
#include "command/cli/rows.h"
#include "command/cli/selection.h"

#include <perm/arrangements.h>
#include <perm/notation.h>

#include <stdlib.h>
#include <string.h>

/* The options, as the user wrote them. */
typedef struct request {
    const char *take, *order, *generator, *from, *count, *shard, *separator;
    bool zero_based;
} request;

static perm_range chosen_range(const request *asked, uint64_t total) {
    perm_range range = {0, total};
    if (asked->from) {
        range.first = cli_number(asked->from, "the rank in --from", 0, total - 1);
        range.count -= range.first;
    }
    uint64_t most = asked->count ? cli_number(asked->count, "--count", 0, UINT64_MAX) : UINT64_MAX;
    range.count = most < range.count ? most : range.count;
    return cli_shard(asked->shard, range);
}

static void list_permutations(const request *asked, unsigned n, cli_rows *out) {
    const perm_range range = chosen_range(asked, perm_factorial(n));
    if (asked->generator) {
        const bench_contender *contender = cli_contender(asked->generator);
        cli_check_ranks(contender, n, range, 1);
        cli_check(
            perm_runner_visit(contender->runners[BENCH_CALLBACK], n, range, cli_rows_visit, out));
    } else {
        cli_check(perm_visit_blocks(cli_order(asked->order), n, range, cli_rows_visit_block, out));
    }
}

/* Returns the range of arrangements that --from or --shard selects. Only those two options need
 * ranks, and so need the arrangements to be counted. */
static perm_range ranked_range(const request *asked, const uint32_t *p, size_t n, size_t k) {
    const char *option = asked->from ? "--from" : "--shard";
    if (k > PERM_MAX_TAKEN) {
        cli_fail("a line of %zu is too long for %s: the limit is %d", k, option, PERM_MAX_TAKEN);
    }
    uint64_t total = 0;
    const perm_status status = perm_count_arrangements(p, n, k, &total);
    if (status == PERM_ERR_OVERFLOW) {
        cli_fail("%zu out of %zu have too many arrangements for 64-bit ranks, which %s needs", k, n,
                 option);
    }
    cli_check(status);
    return chosen_range(asked, total);
}

static void list_arrangements(const request *asked, const cli_items *items, size_t k,
                              cli_rows *out) {
    const size_t n = items->count;
    uint32_t *p = cli_item_numbers(items);
    const perm_range range = asked->from || asked->shard ? ranked_range(asked, p, n, k)
                                                         : chosen_range(asked, UINT64_MAX);
    if (range.count > 0 && range.first > 0) {
        cli_check(perm_unrank_arrangement(p, n, k, range.first));
    }
    for (uint64_t row = 0; row < range.count && (row == 0 || perm_next_arrangement(p, n, k));
         row++) {
        cli_rows_add(out, p, k);
    }
    free(p);
}

/* Fails if another order or a generator was asked for where only lex order works. They can only
 * permute all of at most PERM_MAX_N distinct elements. */
static void require_lex(const request *asked, const cli_items *items, size_t k) {
    if (!asked->generator && cli_order(asked->order) == PERM_LEX) {
        return;
    }
    const char *option = asked->generator ? "--generator" : "--order";
    const char *name = asked->generator ? asked->generator : asked->order;
    if (items->repeated) {
        cli_fail("%s %s needs distinct items, but '%s' is repeated; without it, each distinct "
                 "arrangement comes once, in lex order",
                 option, name, items->repeated);
    }
    if (k < items->count) {
        cli_fail("%s %s arranges all %zu, but --take is %zu; without it, the arrangements come in "
                 "lex order",
                 option, name, items->count, k);
    }
    if (k > PERM_MAX_N) {
        cli_fail("%s %s arranges at most %d; without it, the permutations come in lex order",
                 option, name, PERM_MAX_N);
    }
}

/* Returns the number of elements or items. `text` is the operand N, or NULL if it was left out. */
static size_t size_of(const cli_items *items, const char *text) {
    if (!text && !items->words) {
        cli_fail("give N or --items; usage: perm list %s", cli_command_list.arguments);
    }
    const size_t n = text ? (size_t)cli_number(text, "N", 0, PERM_PARSE_MAX_N) : items->count;
    if (items->words && n != items->count) {
        cli_fail("N is %zu, but the number of items is %zu; leave N out, and use --take K for "
                 "arrangements of K items",
                 n, items->count);
    }
    return n;
}

static int run(int argc, char **argv) {
    request asked = {0};
    const cli_option options[] = {{"take", &asked.take, NULL},
                                  {"order", &asked.order, NULL},
                                  {"generator", &asked.generator, NULL},
                                  {"from", &asked.from, NULL},
                                  {"count", &asked.count, NULL},
                                  {"shard", &asked.shard, NULL},
                                  {"separator", &asked.separator, NULL},
                                  {"zero-based", NULL, &asked.zero_based},
                                  {0}};
    cli_items items = {0};
    const int operands = cli_parse_with_items(&cli_command_list, argc, argv, options, 1, &items);
    cli_check_isa();
    if (asked.order && asked.generator) {
        cli_fail("give --order or --generator, not both");
    }
    if (asked.zero_based && items.words) {
        cli_fail("--zero-based numbers the elements, but --items are printed as they are");
    }
    if (asked.separator && strpbrk(asked.separator, "\r\n")) {
        cli_fail("--separator has a line break, but each arrangement is one line");
    }
    items.count = size_of(&items, operands ? argv[0] : NULL);
    const size_t n = items.count;
    const size_t k = asked.take ? (size_t)cli_number(asked.take, "--take", 0, UINT32_MAX) : n;
    if (k > n) {
        cli_fail("cannot take %zu out of %zu: each is used at most as often as it is given", k, n);
    }
    require_lex(&asked, &items, k);

    static cli_rows out;
    cli_rows_start(&out, items.words, asked.zero_based ? 0 : 1,
                   asked.separator ? asked.separator : " ");
    if (k == n && n <= PERM_MAX_N && !items.repeated) {
        list_permutations(&asked, (unsigned)n, &out);
    } else {
        list_arrangements(&asked, &items, k, &out);
    }
    cli_rows_flush(&out);
    return CLI_DONE;
}

const cli_command cli_command_list = {
    "list",
    "[N] [--take K] [OPTIONS] [--items ITEM...]",
    "Print the permutations of N elements, or of items, one a line.",
    "Options:\n"
    "  --items ITEM...  arrange these words; one that starts with a hyphen may need -- before it\n"
    "  --take K         arrange every K of the elements or items\n"
    "  --order O        {orders} (default: lex)\n"
    "  --generator G    the same sequence from one generator of 'perm generators'\n"
    "  --from RANK      start there at once\n"
    "  --count C        print at most C\n"
    "  --shard I/M      only part I of M, counting from 1, of what is selected\n"
    "  --separator TEXT what stands between two items (default: a space)\n"
    "  --zero-based     count elements from 0\n\n"
    "Distinct items stand for the elements in the order given. If one repeats, they are sorted as\n"
    "text, and each distinct arrangement comes once. Repeats, and taking fewer than all, go with\n"
    "lex order alone.\n\n"
    "Examples:\n"
    "  perm list 4 --order heap\n"
    "  perm list 20 --from 1000000000000000000 --count 3\n"
    "  perm list --items B A N A N A\n"
    "  perm list --take 2 --items Koper Maribor 'Novo mesto'\n",
    run,
};
