/* Looks up bytes in a table of 32, with two shuffles of 16. pshufb gives 0 where the control's top
 * bit is set, so each half's control is adjusted to set that bit for the other half's indices. */
static inline TARGET vector pick_wide(vector low, vector high, vector control) {
    return pick(low, add_saturating(control, splat(0x70))) |
           pick(high, subtract(control, splat(16)));
}
