#include "domain_sim/addons/live/stack/call_desk.hpp"

#include "common/errors/errors.hpp"

namespace fedsim {

CallDesk::CallDesk(Poller& poller, const PreloadSettings& settings, Answerer answerer)
    : poller_(poller), secret_(settings.secret), answerer_(std::move(answerer)) {
  Descriptor listener(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
  LocalName name(LocalName::kWorker, settings.worker);
  if (bind(listener.number(), name.raw(), sizeof name) != 0 ||
      listen(listener.number(), SOMAXCONN) != 0) {
    throw RunError("cannot listen for programs: " + system_error_text());
  }
  listener_ = {poller, std::move(listener), EPOLLIN, [this](auto) { take_callers(); }};
}

void CallDesk::take_callers() {
  constexpr int kMostCallersAtOnce = 16;
  for (int taken = 0; taken < kMostCallersAtOnce; ++taken) {
    Descriptor caller(accept4(listener_.number(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
    if (!caller.is_open() && (errno == EMFILE || errno == ENFILE)) {
      throw RunError("the programs have more sockets than the limit on open files; raise it");
    }
    if (!caller.is_open()) {
      return;
    }
    if (!serve(caller.number())) {
      const auto place = callers_.emplace(callers_.end());
      *place = {poller_, std::move(caller), EPOLLIN, [this, place](auto) {
                  if (serve(place->number())) {
                    callers_.erase(place);
                  }
                }};
    }
  }
}

bool CallDesk::serve(int caller) {
  Call call;
  DescriptorMessage<1> message(&call, sizeof call);
  const ssize_t count = recvmsg(caller, &message.header, MSG_CMSG_CLOEXEC);
  if (count < 0) {
    return errno != EAGAIN;
  }
  Descriptor attached(message.attached().front());
  if (count == sizeof call && call.secret == secret_) {
    call.text.back() = 0;
    const Answer answer = answerer_(call, std::move(attached));
    send(caller, &answer, sizeof answer, MSG_NOSIGNAL);
  }
  return true;
}

}  // namespace fedsim
