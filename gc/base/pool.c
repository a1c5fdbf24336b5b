#include "gc/base/pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "gc/base/assert.h"

enum {
    STACK_BYTES = 256 * 1024
};

struct job {
    gc_task_function *task;
    void *context;
    size_t places;  /* for workers, the caller included */
    size_t taken;   /* places so far, and so the next worker's number */
    size_t running; /* threads of the pool that are in the task */
};

struct gc_pool {
    pthread_mutex_t lock; /* over `job` and `stopping` */
    pthread_cond_t job_posted, attendance_changed;
    struct job job;
    bool stopping;
    pid_t process;
    size_t thread_count;
    pthread_t threads[GC_MOST_THREADS - 1];
};

/* Entered and left with the lock held. */
static void take_part(struct gc_pool *pool)
{
    struct job *job = &pool->job;
    const size_t worker = job->taken++;
    job->running++;
    pthread_cond_signal(&pool->attendance_changed);
    pthread_mutex_unlock(&pool->lock);
    job->task(job->context, worker);
    pthread_mutex_lock(&pool->lock);
    job->places = 0; /* one who has finished found nothing more to claim */
    if (--job->running == 0)
        pthread_cond_signal(&pool->attendance_changed);
}

static void *serve(void *context)
{
    struct gc_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        if (pool->job.taken < pool->job.places)
            take_part(pool);
        else
            pthread_cond_wait(&pool->job_posted, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* A thread inherits its signal mask. The client's handlers expect to run on the client's thread. */
static void start_threads(struct gc_pool *pool, size_t wanted)
{
    pthread_attr_t attributes;
    if (pool->thread_count >= wanted || pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all, former;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &former);
    while (pool->thread_count < wanted &&
           pthread_create(&pool->threads[pool->thread_count], &attributes, serve, pool) == 0)
        pool->thread_count++;
    pthread_sigmask(SIG_SETMASK, &former, NULL);
    pthread_attr_destroy(&attributes);
}

/* The child of a fork has the pool's memory, but none of its threads. */
static void forget_inherited_pool(struct gc_pool **place)
{
    if (*place && (*place)->process != getpid()) {
        free(*place);
        *place = NULL;
    }
}

/* Returns whether there is any thread to help. */
static bool prepare_pool(struct gc_pool **place, size_t threads)
{
    forget_inherited_pool(place);
    if (!*place) {
        *place = malloc(sizeof **place);
        if (!*place)
            return false;
        **place = (struct gc_pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                                   .job_posted = PTHREAD_COND_INITIALIZER,
                                   .attendance_changed = PTHREAD_COND_INITIALIZER,
                                   .process = getpid()};
    }
    start_threads(*place, threads);
    return (*place)->thread_count > 0;
}

static void post_job(struct gc_pool *pool, struct job job, bool await_company)
{
    pthread_mutex_lock(&pool->lock);
    GC_ASSERT(!pool->job.places && !pool->job.running, "jobs are not nested");
    pool->job = job;
    for (size_t worker = job.taken; worker < job.places; worker++)
        pthread_cond_signal(&pool->job_posted);
    while (await_company && pool->job.taken == job.taken)
        pthread_cond_wait(&pool->attendance_changed, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

/* With more threads than processors, some have not woken yet. Nobody waits for those. */
static void close_job(struct gc_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->job.places = 0;
    while (pool->job.running)
        pthread_cond_wait(&pool->attendance_changed, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

void gc_run_in_pool(struct gc_pool **pool, struct gc_job job)
{
    GC_ASSERT(job.workers <= GC_MOST_THREADS, "a job has no more workers than a pool can hold");
    if (job.workers < 2 || !prepare_pool(pool, job.workers - 1)) {
        job.task(job.context, 0);
        return;
    }
    post_job(
        *pool,
        (struct job){.task = job.task, .context = job.context, .places = job.workers, .taken = 1},
        job.awaits_company);
    job.task(job.context, 0);
    close_job(*pool);
}

void gc_stop_pool(struct gc_pool **place)
{
    forget_inherited_pool(place);
    struct gc_pool *pool = *place;
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->job_posted);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->thread_count; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool);
    *place = NULL;
}
