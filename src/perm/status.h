/* Status codes and the definitions that every public header shares. */
#ifndef PERM_STATUS_H
#define PERM_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PERM_API __attribute__((visibility("default")))

#ifdef __cplusplus
#define PERM_BEGIN_DECLS extern "C" {
#define PERM_END_DECLS }
#else
#define PERM_BEGIN_DECLS
#define PERM_END_DECLS
#endif

PERM_BEGIN_DECLS

typedef enum perm_status {
    PERM_OK = 0,
    PERM_STOPPED,             /* a visitor asked to stop; not an error */
    PERM_ERR_ARGUMENT,        /* a null pointer, an unknown name or a value out of range */
    PERM_ERR_SIZE,            /* more elements than the call supports */
    PERM_ERR_RANK,            /* a rank or range past n! - 1 */
    PERM_ERR_NOT_PERMUTATION, /* a repeat or a gap */
    PERM_ERR_OVERFLOW,        /* the answer does not fit in 64 bits */
    PERM_ERR_MEMORY,
    PERM_ERR_SYNTAX,
    PERM_ERR_AMBIGUOUS,  /* text with two readings */
    PERM_ERR_ENTROPY,    /* the system gave no random seed */
    PERM_ERR_UNSUPPORTED /* not in this build, or not on this machine */
} perm_status;

/* Returns a short description of the status, in static storage. It is never NULL. */
PERM_API const char *perm_status_text(perm_status status);

/* The library's version, such as "1.0.0". */
PERM_API const char *perm_version(void);

PERM_END_DECLS
#endif
