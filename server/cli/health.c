/* cuspon health: a health check for a container that has no HTTP client. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "cli/address.h"
#include "cli/commands.h"

enum { TIMEOUT_SECONDS = 3 };

/* Sends the request and reads the answer's first `size` - 1 bytes. */
static bool ask(const socket_address *address, const char *request, char *answer, size_t size) {
    struct timeval timeout = {.tv_sec = TIMEOUT_SECONDS};
    int peer = socket(address->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (peer < 0)
        return false;
    /* Linux takes the address of every interface, 0.0.0.0, to mean loopback here. */
    bool ok = setsockopt(peer, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
              setsockopt(peer, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
              connect(peer, (const struct sockaddr *)&address->storage, address->size) == 0 &&
              send(peer, request, strlen(request), MSG_NOSIGNAL) > 0 &&
              recv(peer, answer, size - 1, MSG_WAITALL) >= 0;
    int error = errno;
    close(peer);
    errno = error;
    return ok;
}

int command_health(cli_options *options) {
    socket_address address;
    char answer[2048] = "";
    if (!address_resolve(options->listen, &address))
        return EXIT_FAILURE;
    if (!ask(&address,
             options->live ? "GET /healthz HTTP/1.0\r\n\r\n" : "GET /readyz HTTP/1.0\r\n\r\n",
             answer, sizeof answer)) {
        cli_complain("no answer from %s: %s", options->listen, strerror(errno));
        return EXIT_FAILURE;
    }
    const char *status = strchr(answer, ' '), *body = strstr(answer, "\r\n\r\n");
    bool healthy = status && strncmp(status, " 200 ", 5) == 0;
    return puts(body ? body + 4 : "") != EOF && healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}
