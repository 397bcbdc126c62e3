// Both ends of --control and --attach. A request is a line number and a command; the reply is a Reply and its texts.
#include "drivers/linux/link.h"
#include "drivers/linux/server.h"
#include "rtlib/console/command.h"
#include "rtlib/console/lines.h"
#include "targets/linux/linux.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_CLIENTS = 4, MAX_REQUEST = 1 << 16, MAX_OUTPUT = 1 << 17, MAX_ERRORS = 1 << 12 };

typedef struct {
    uint32_t status, output_size, errors_size;
} Reply;

static const char *address_of(const char *path, struct sockaddr_un *address) {
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address->sun_path) return "the path of a socket has at most 107 bytes";
    memcpy(address->sun_path, path, strlen(path) + 1);
    return NULL;
}

// Gives the socket, or -1.
static int connect_to(const struct sockaddr_un *address) {
    int file = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (file < 0 || connect(file, (const struct sockaddr *)address, sizeof *address) == 0) return file;
    int error = errno;
    close(file);
    errno = error;
    return -1;
}

// ---- The controller's end

typedef struct {
    struct sockaddr_un address;
    PlcServer server;
} Control;

static const char *configure(void *state, const char *key, const char *value) {
    (void)key;
    return address_of(value, &((Control *)state)->address);
}

static bool is_owner(int socket) {
    struct ucred peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}) == 0 &&
           (peer.uid == geteuid() || peer.uid == 0);
}

static size_t measure_line(PlcBytes received) {
    const uint8_t *end = memchr(received.bytes, '\n', received.size);
    return end ? (size_t)(end - received.bytes) + 1 : 0;
}

static size_t answer_line(void *context, PlcBytes request, uint8_t *response) {
    (void)context;
    char errors_text[MAX_ERRORS];
    PlcWriter output = {(char *)response + sizeof(Reply), MAX_OUTPUT, 0, NULL},
              errors = {errors_text, MAX_ERRORS, 0, NULL};
    PlcWord line = {(char *)request.bytes, request.size - 1};
    uint64_t number = 0;
    plc_word_take_digits(&line, 10, &number);
    PlcConsole console = {.output = &output, .errors = &errors, .file = "<stdin>", .line = (unsigned)number};
    bool is_good = plc_command_run(&console, plc_word_trim(line));
    if (output.used == output.size) {
        plc_print(&errors, "%s:%u: error: the value is too large; name one of its parts\n", console.file, console.line);
        output.used = 0;
        is_good = false;
    }
    Reply reply = {is_good ? console.mismatch_count : PLC_EXIT_BAD_INPUT, (uint32_t)output.used, (uint32_t)errors.used};
    memcpy(response, &reply, sizeof reply);
    memcpy(output.buffer + output.used, errors_text, errors.used);
    return sizeof reply + output.used + errors.used;
}

// A socket that a killed controller has left behind is replaced; nothing else is.
static const char *clear_the_way(const struct sockaddr_un *address) {
    struct stat status;
    if (lstat(address->sun_path, &status) != 0) return NULL;
    if (!S_ISSOCK(status.st_mode)) return "it exists and is no socket";
    int other = connect_to(address);
    if (other < 0) return errno == ECONNREFUSED && unlink(address->sun_path) == 0 ? NULL : strerror(errno);
    close(other);
    return "another program is using it";
}

static const char *listen_at(const struct sockaddr_un *address, int *listener) {
    const char *reason = clear_the_way(address);
    if (reason) return reason;
    *listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    // The file gets the socket's own mode, so it is never open to others.
    bool is_listening = *listener >= 0 && fchmod(*listener, S_IRUSR | S_IWUSR) == 0 &&
                        bind(*listener, (const struct sockaddr *)address, sizeof *address) == 0 &&
                        listen(*listener, MAX_CLIENTS) == 0;
    return is_listening ? NULL : strerror(errno);
}

static const char *open_control(void *state) {
    Control *control = state;
    control->server = (PlcServer){.max_clients = MAX_CLIENTS,
                                  .request_capacity = MAX_REQUEST,
                                  .response_capacity = sizeof(Reply) + MAX_OUTPUT + MAX_ERRORS,
                                  .admits = is_owner,
                                  .measure = measure_line,
                                  .answer = answer_line};
    const char *reason = listen_at(&control->address, &control->server.listener);
    if (reason) return plc_reason("cannot listen on %s: %s", control->address.sun_path, reason);
    return plc_server_start(&control->server);
}

static void serve(void *state) {
    plc_server_serve(&((Control *)state)->server);
}

static void close_control(void *state) {
    unlink(((Control *)state)->address.sun_path);
}

const PlcDriver plc_linux_control = {.state_size = sizeof(Control),
                                     .configure = configure,
                                     .open = open_control,
                                     .serve = serve,
                                     .close = close_control};

// ---- The user's end

static const char *receive(int socket, void *bytes, size_t size) {
    const char *reason = NULL;
    for (size_t done = 0; !reason && done < size;)
        reason = plc_link_receive(socket, (uint8_t *)bytes + done, size - done, &done, INT64_MAX);
    return reason;
}

static const char *ask(int socket, unsigned number, PlcWord command, Reply *reply) {
    static char texts[MAX_OUTPUT + MAX_ERRORS];
    if (command.length > MAX_REQUEST - 16) return "the line is too long";
    if (dprintf(socket, "%u %.*s\n", number, PLC_WORD_ARGS(command)) < 0) return strerror(errno);
    const char *reason = receive(socket, reply, sizeof *reply);
    if (reason) return reason;
    if (reply->output_size > MAX_OUTPUT || reply->errors_size > MAX_ERRORS) return "it is not a controller";
    if ((reason = receive(socket, texts, reply->output_size + reply->errors_size))) return reason;
    plc_port_write(PLC_STREAM_OUTPUT, texts, reply->output_size);
    plc_port_write(PLC_STREAM_ERROR, texts + reply->output_size, reply->errors_size);
    return NULL;
}

// A script ends at its first mistake, since what follows may rely on that line. A person may try again.
static const char *converse(int socket, int *status) {
    static char *text;
    static size_t capacity;
    ssize_t size;
    for (unsigned number = 1; (size = getline(&text, &capacity, stdin)) >= 0; number++) {
        PlcLines lines;
        const char *reason = plc_lines_decode(&lines, (PlcBytes){(uint8_t *)text, (size_t)size});
        for (PlcWord command; !reason && plc_lines_next(&lines, &command);) {
            Reply reply = {0};
            reason = ask(socket, number, command, &reply);
            if ((int)reply.status > *status) *status = (int)reply.status;
            if (reply.status == PLC_EXIT_BAD_INPUT && !isatty(STDIN_FILENO)) return NULL;
        }
        if (reason) return reason;
    }
    return NULL;
}

int plc_host_attach(const char *path) {
    signal(SIGPIPE, SIG_IGN);
    struct sockaddr_un address;
    int socket = -1, status = PLC_EXIT_SUCCESS;
    const char *reason = address_of(path, &address);
    if (!reason && (socket = connect_to(&address)) < 0) reason = strerror(errno);
    if (!reason) reason = converse(socket, &status);
    if (reason) plc_log("%s: error: cannot talk to the controller: %s", path, reason);
    return reason ? PLC_EXIT_BAD_INPUT : status;
}
