// Host names without waiting. The controller's own name and /etc/hosts are known from the start. Any other question
// goes to a thread that asks the system's resolver, and a later call finds the answer.
#include "rtlib/literal/time.h"
#include "rtlib/openpcs/linux/device.h"
#include "rtlib/openpcs/network.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>

enum { MAX_FIXED_HOSTS = 128, MAX_QUESTIONS = 32, LINE_SIZE = 1024 };
#define ASK_AGAIN_NS (30 * PLC_NS_PER_SECOND)

typedef struct {
    uint32_t address;
    char name[PLC_HOST_NAME_SIZE];
} Host;

typedef struct {
    Host asked, answer; // What is asked has only a name or only an address.
    int64_t asked_ns;
    bool is_pending;
} Question;

static Host fixed_hosts[MAX_FIXED_HOSTS];
static uint32_t fixed_count;
static Question questions[MAX_QUESTIONS];
static PlcMonitor monitor;
static bool is_running;

static Host host_of(uint32_t address, const char *name) {
    Host host = {.address = address};
    snprintf(host.name, sizeof host.name, "%s", name);
    return host;
}

static bool matches(const Host *host, const Host *asked) {
    return asked->address ? host->address == asked->address : strcasecmp(host->name, asked->name) == 0;
}

static Host ask_system(Host host) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(host.address)}};
    struct addrinfo wish = {.ai_family = AF_INET, .ai_socktype = SOCK_DGRAM}, *found;
    if (host.address) {
        if (getnameinfo((struct sockaddr *)&address, sizeof address, host.name, sizeof host.name, NULL, 0, NI_NAMEREQD))
            host.name[0] = '\0';
    } else if (getaddrinfo(host.name, NULL, &wish, &found) == 0) {
        memcpy(&address, found->ai_addr, sizeof address);
        host.address = ntohl(address.sin_addr.s_addr);
        freeaddrinfo(found);
    }
    return host;
}

static void *answer_questions(void *unused) {
    pthread_mutex_lock(&monitor.mutex);
    for (;;) {
        Question *question = questions;
        while (question < questions + MAX_QUESTIONS && !question->is_pending) question++;
        if (question == questions + MAX_QUESTIONS) {
            pthread_cond_wait(&monitor.changed, &monitor.mutex);
            continue;
        }
        pthread_mutex_unlock(&monitor.mutex);
        Host answer = ask_system(question->asked); // The scan leaves a pending question alone.
        pthread_mutex_lock(&monitor.mutex);
        question->answer = answer;
        question->is_pending = false;
    }
    return unused;
}

static void read_hosts_file(void) {
    FILE *file = fopen("/etc/hosts", "re");
    if (!file) return;
    for (char line[LINE_SIZE], *rest; fgets(line, sizeof line, file);) {
        line[strcspn(line, "#\n")] = '\0';
        const char *word = strtok_r(line, " \t", &rest);
        uint32_t address = word ? plc_openpcs_LAN_ASCII_TO_INET(word) : 0;
        while (address && fixed_count + 1 < MAX_FIXED_HOSTS && (word = strtok_r(NULL, " \t", &rest)))
            fixed_hosts[fixed_count++] = host_of(address, word);
    }
    fclose(file);
}

static void start(PlcStart kind) {
    (void)kind;
    if (plc_is_simulated()) return;
    fixed_count = 1;
    fixed_hosts[0].address = plc_network->own_address();
    plc_network->own_name(fixed_hosts[0].name);
    read_hosts_file();
    if (!is_running) is_running = plc_monitor_start(&monitor, answer_questions, NULL);
}

PLC_SERVICE(resolver_service) = {.start = start};

// The same question if it has been asked; else the oldest that is answered, emptied for it; else NULL.
static Question *question_for(const Host *asked) {
    Question *oldest = NULL;
    for (Question *question = questions; question < questions + MAX_QUESTIONS; question++) {
        if (matches(&question->asked, asked)) return question;
        if (!question->is_pending && (!oldest || question->asked_ns < oldest->asked_ns)) oldest = question;
    }
    if (oldest) *oldest = (Question){.asked = *asked};
    return oldest;
}

static Host look_up(Host asked) {
    for (uint32_t i = 0; i < fixed_count; i++)
        if (matches(&fixed_hosts[i], &asked)) return fixed_hosts[i];
    if (!is_running) return asked;
    int64_t now_ns = plc_clock[PLC_CLOCK_NOW_NS] + ASK_AGAIN_NS; // So that an empty question is overdue.
    plc_monitor_enter(&monitor);
    Question *question = question_for(&asked);
    Host answer = question ? question->answer : asked;
    bool asks = question && !question->is_pending && now_ns - question->asked_ns >= ASK_AGAIN_NS;
    if (asks) {
        question->asked_ns = now_ns;
        question->is_pending = true;
    }
    plc_monitor_leave(&monitor, asks);
    return answer;
}

static uint32_t address_of(const char *name) {
    return look_up(host_of(0, name)).address;
}

static void name_of(uint32_t address, char name[PLC_HOST_NAME_SIZE]) {
    Host host = look_up(host_of(address, ""));
    memcpy(name, host.name, strlen(host.name) + 1);
}

const PlcResolver *const plc_resolver = &(const PlcResolver){address_of, name_of};
