#include "core/fit/table_outputs.h"

#include "core/expr/builder.h"
#include "core/table/channel_set.h"

// The channels that the model gives.
typedef struct {
    ChannelSet set;
    int nodes[CHANNEL_COUNT]; // Of those in the set.
} Provided;

static ChannelSet held_by(const Convention *table)
{
    return channel_set_of(table->channels, table->channel_count);
}

static bool fail_for_output(const Convention *table, const char *name, Error *error)
{
    Buffer names = {0};
    for (int i = 0; i < table->channel_count; i++) {
        const Channel *stored = table->channels[i];
        buffer_printf(&names, "%s%s", i > 0 ? ", " : "",
                      channel_get(channel_id(stored))->entry.name);
        if (stored->is_complement) {
            buffer_printf(&names, " (stored as %s, but a fit gives the plain value)",
                          stored->entry.name);
        }
    }
    error_set(error, STATUS_BAD_INPUT,
              "output \"%s\" is not a channel of the table, which holds %s; name each output "
              "after one of those, or add the channel to the table",
              name, buffer_text(&names));
    error->subject = name;
    buffer_free(&names);
    return false;
}

static bool match_outputs(const Graph *graph, const Convention *table, Provided *provided,
                          Error *error)
{
    ChannelSet known = channel_set_with_implied(held_by(table));
    for (int i = 0; i < graph->output_count; i++) {
        const GraphOutput *output = &graph->outputs[i];
        const Channel *channel = catalog_find(&CHANNELS, output->name);
        if (!channel) {
            return fail_for_output(table, output->name, error);
        }
        ChannelId id = channel_id(channel);
        if (!channel_set_has(known, id) && convention_find_channel(table, id) < 0) {
            return fail_for_output(table, output->name, error);
        }
        if (channel_set_has(provided->set, id)) {
            error_set(error, STATUS_BAD_INPUT, "output \"%s\": given twice; remove one",
                      output->name);
            error->subject = output->name;
            return false;
        }
        provided->set |= channel_bit(id);
        provided->nodes[id] = output->node;
    }
    return true;
}

// Adds a = e - b, b = e - a or e = a + b. If the model has that value already, as `albedo` in
// a = albedo - b, its node is used.
static bool add_third(GraphBuilder *builder, ChannelId third, Provided *provided, Error *error)
{
    int *nodes = provided->nodes;
    int part = nodes[third == CHANNEL_B ? CHANNEL_A : CHANNEL_B];
    int other = nodes[third == CHANNEL_E ? CHANNEL_A : CHANNEL_E];
    const Node *made = &builder->nodes[other];
    if (made->operation == (third == CHANNEL_E ? OP_SUBTRACT : OP_ADD) &&
        made->arguments[1] == part) {
        nodes[third] = made->arguments[0];
        return true;
    }
    Node node = {.operation = third == CHANNEL_E ? OP_ADD : OP_SUBTRACT,
                 .arguments = {other, part}};
    return builder_add(builder, node, &nodes[third], error);
}

// If the model gives two of a, b and e, and the table lacks one of them, the third takes its place.
static bool convert_pair(GraphBuilder *builder, const Convention *table, Provided *provided,
                         Error *error)
{
    ChannelSet missing = channel_set_with_implied(provided->set) & ~provided->set;
    ChannelSet unwanted = provided->set & SPLIT_SUM_CHANNELS & ~held_by(table);
    for (ChannelId id = 0; unwanted && id < CHANNEL_COUNT; id++) {
        if (channel_set_has(missing, id)) {
            provided->set = (provided->set | missing) & ~unwanted;
            return add_third(builder, id, provided, error);
        }
    }
    return true;
}

static void take_output(Graph *graph, Fit *fit, Provided *provided, ChannelId id)
{
    if (channel_set_has(provided->set, id)) {
        fit->channels[graph->output_count] = channel_get(id);
        graph->outputs[graph->output_count++] =
            (GraphOutput){channel_get(id)->entry.name, provided->nodes[id]};
        provided->set &= ~channel_bit(id);
    }
}

bool table_arrange_outputs(Fit *fit, Arena *arena, Error *error)
{
    const Convention *table = &fit->target.table;
    Provided provided = {0};
    GraphBuilder builder;
    if (!match_outputs(&fit->graph, table, &provided, error) ||
        !builder_begin(&builder, &fit->graph, arena, error) ||
        !convert_pair(&builder, table, &provided, error)) {
        return false;
    }
    builder.graph.output_count = 0;
    for (int i = 0; i < table->channel_count; i++) {
        take_output(&builder.graph, fit, &provided, channel_id(table->channels[i]));
    }
    for (ChannelId implied = 0; implied < CHANNEL_COUNT; implied++) {
        take_output(&builder.graph, fit, &provided, implied);
    }
    fit->graph = builder_finish(&builder);
    return true;
}
