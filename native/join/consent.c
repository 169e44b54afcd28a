#include "join/consent.h"

static bool accepts_all(const gs_relations *relations, uint32_t set, const gs_consent *consent) {
    gs_list steps = gs_steps_of(relations, (gs_relation){set, false});
    for (uint32_t i = 0; i < steps.count; i++)
        if (!gs_accepts(consent, gs_step_edit(steps.items[i])))
            return false;
    return steps.count;
}

uint32_t gs_other_accepted_account(gs_relations *relations, uint32_t first, uint32_t second,
                                   const gs_consent *consent) {
    if (!consent || !consent->covers_accounts)
        return GS_NONE;
    gs_accounts others =
        gs_other_accounts(relations, first, second, gs_relate(relations, first, second));
    for (uint32_t i = 0; i < others.count; i++)
        if (accepts_all(relations, others.sets[i], consent))
            return others.sets[i];
    return GS_NONE;
}

uint32_t gs_repaired(gs_relations *relations, uint32_t value, const gs_consent *consent) {
    gs_repair repair =
        consent->covers_accounts ? gs_repair_of(relations, value) : (gs_repair){value, GS_NONE};
    gs_stance stance =
        repair.edit == GS_NONE ? (gs_stance){0} : consent->stance_on(consent->context, repair.edit);
    return stance.accepted && !stance.turned ? repair.value : value;
}

gs_relation gs_account_of(gs_relations *relations, uint32_t first, uint32_t second,
                          const gs_consent *consent) {
    gs_relation by_words = gs_relate(relations, first, second);
    if (!consent || (accepts_all(relations, by_words.set, consent) &&
                     gs_repaired(relations, first, consent) == first &&
                     gs_repaired(relations, second, consent) == second))
        return by_words;
    uint32_t other = gs_other_accepted_account(relations, first, second, consent);
    return other == GS_NONE ? by_words : (gs_relation){other, false};
}
