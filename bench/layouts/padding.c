/* The padding that makes a layout. A program is linked four times, with this object first, and with
 * its sections sorted by falling alignment. Each function then takes every place in a 64-byte line
 * that its alignment allows. permbench links users' programs with the same object.
 *
 *   SHIFT        a string: the bytes by which to move the functions, 16, 32, 48 or 64
 *   DISTANCE     a string: further bytes, for calibration
 *   HOT_APART    defined if the linker gathers the code that a profile found hot
 *
 * The linker puts cold code first, then `main`, and then the rest. Each part gets padding in front.
 * The padding that is aligned to a whole line starts the count afresh, so that the ordinary
 * functions move by SHIFT in all. The symbols let a link with --gc-sections keep it. */
#ifndef DISTANCE
#define DISTANCE "0"
#endif

#define PAD(name, section, alignment, bytes)                                                       \
    ".pushsection " section ", \"ax\"\n.balign " alignment "\n.globl " name "\n.hidden " name      \
    "\n" name ": .skip " bytes "\n.popsection\n"
#define PAD_PART(name, section)                                                                    \
    PAD(name "_64", section "_64", "64", "64 + " DISTANCE)                                         \
    PAD(name "_32", section "_32", "32", "2 * " SHIFT)                                             \
    PAD(name "_16", section "_16", "16", "128 - " SHIFT)

__asm__(PAD("permbench_cold", ".text.unlikely", "16", SHIFT));
__asm__(PAD_PART("permbench", ".text.permbench"));
#ifdef HOT_APART
__asm__(PAD_PART("permbench_hot", ".text.hot.permbench"));
#endif
