/* Stands between the kernel and the C library, by the linker's --wrap. */
#ifndef GS_TESTS_ALLOCATOR_H
#define GS_TESTS_ALLOCATOR_H

/* Counting finds leaks round by round, and in containers where LeakSanitizer may not trace. */
long live_blocks(void);
long threads_started(void);

/* Refuses one request for memory or for a thread: the first, if `granted` is zero. */
typedef enum { FROM_NOW, FROM_FIRST_THREAD } counting;
void refuse_after(long granted, counting from);

/* Refuses no more, and tells what was refused. */
typedef enum { NOTHING_REFUSED, MEMORY_REFUSED, THREAD_REFUSED } refusal;
refusal stop_refusing(void);

#endif
