/* Runs each of the programs that are linked with it, and prints a line for each.
 *
 * Its input gives, for each program: its milliseconds, the most numbers that it may write, and its own input, counted.
 * A line is `ok` and the output, or `input`, `output`, `overrun` or `signal N`. One child runs programs until one of
 * them ends it, since a process for each would take most of the time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STACK_BYTES = 8 << 20, WIPED_BYTES = 4096 };

struct job {
  int milliseconds, most_output, inputs, *input;
};

extern void (*const whilecheck_programs[])(void);
extern const int whilecheck_count;

static struct job current;
/* Shared with the child, since a program may end by calling `exit`. */
static volatile struct {
  int next, outputs;
  const char *stop;
  int output[];
} *shared;
static char stack[STACK_BYTES] __attribute__((aligned(16)));

/* A real runtime calls the C library, which keeps neither of these registers. */
#define CLOBBER() __asm__ volatile("movl $0x5bad5bad, %%ecx; movl %%ecx, %%edx" ::: "ecx", "edx")

static void stop(const char *why) {
  shared->stop = why;
  _exit(0);
}

/* A jump to this follows each program's last instruction. */
void whilecheck_overrun(void) { stop("overrun"); }

int Lread(void) {
  if (current.inputs-- == 0) stop("input");
  int n = *current.input++;
  CLOBBER();
  return n;
}

int Lwrite(int n) {
  if (shared->outputs == current.most_output) stop("output");
  shared->output[shared->outputs++] = n;
  CLOBBER();
  return 0;
}

/* Calls a program on a stack of its own with the same junk in every register, so that it does the same alone and
 * among others. It need not keep any register. */
void whilecheck_enter(void (*program)(void), char *top);
__asm__(".lcomm saved_esp, 4\n"
        ".lcomm entry, 4\n"
        ".text\n"
        "whilecheck_enter:\n"
        "  pushal\n"
        "  movl %esp, saved_esp\n"
        "  movl 36(%esp), %eax\n"
        "  movl %eax, entry\n"
        "  movl 40(%esp), %esp\n"
        "  .irp register, eax, ebx, ecx, edx, esi, edi, ebp\n"
        "  movl $0x5bad5bad, %\\register\n"
        "  .endr\n"
        "  call *entry\n"
        "  movl saved_esp, %esp\n"
        "  popal\n"
        "  ret\n");

static int number(void) {
  int n;
  if (scanf("%d", &n) != 1) exit(2);
  return n;
}

static void run(int index, struct job job) {
  struct itimerval limit = {.it_value = {job.milliseconds / 1000, job.milliseconds % 1000 * 1000}}, none = {0};
  current = job;
  memset(stack + STACK_BYTES - WIPED_BYTES, 0x5b, WIPED_BYTES);
  setitimer(ITIMER_VIRTUAL, &limit, NULL);
  whilecheck_enter(whilecheck_programs[index], stack + STACK_BYTES - 64);
  setitimer(ITIMER_VIRTUAL, &none, NULL);
}

/* Prints the line of the program that has just ended, by this signal or by none, and moves on to the next. */
static void finish(int signal) {
  if (signal) printf("signal %d", signal);
  else if (shared->stop) printf("%s", shared->stop);
  else {
    printf("ok");
    for (int at = 0; at < shared->outputs; at++) printf(" %d", shared->output[at]);
  }
  printf("\n");
  fflush(stdout);
  shared->stop = NULL;
  shared->outputs = 0;
  shared->next++;
}

/* The linker starts here, which leaves the name `main` to a program that is built alone. */
int __wrap_main(void) {
  struct job *jobs = calloc(whilecheck_count + 1, sizeof *jobs);
  int most_output = 0;
  if (jobs == NULL) return 2;
  for (struct job *job = jobs; job < jobs + whilecheck_count; job++) {
    job->milliseconds = number();
    job->most_output = number();
    job->inputs = number();
    job->input = calloc(job->inputs + 1, sizeof *job->input);
    for (int at = 0; at < job->inputs; at++) job->input[at] = number();
    if (job->most_output > most_output) most_output = job->most_output;
  }
  size_t bytes = sizeof *shared + most_output * sizeof(int);
  shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return 2;
  while (shared->next < whilecheck_count) {
    int status;
    pid_t child = fork();
    if (child == 0) {
      for (; shared->next < whilecheck_count; finish(0)) run(shared->next, jobs[shared->next]);
      _exit(0);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) return 2;
    if (shared->next < whilecheck_count) finish(WIFSIGNALED(status) ? WTERMSIG(status) : 0);
  }
  return 0;
}
