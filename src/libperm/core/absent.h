/* The build for one timing run may leave out the generators and kernels that it does not time. It
 * then defines this macro, so that their declarations are weak and their addresses NULL. */
#ifndef PERM_MAY_BE_ABSENT
#define PERM_MAY_BE_ABSENT
#endif
