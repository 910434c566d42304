#include "java.h"

#include <dlfcn.h>
#include <jni.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdlib>
#include <filesystem>
#include <future>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace mimflow {
namespace {

namespace fs = std::filesystem;

std::string variable(const char *name) {
  const char *value = std::getenv(name);
  return value ? value : "";
}

fs::path own_library() {
  Dl_info info;
  dladdr(reinterpret_cast<void *>(&own_library), &info);
  return fs::canonical(info.dli_fname);
}

// Found on loading, since the host may change its folder later.
const fs::path library = own_library();

fs::path java_home() {
  if (!variable("JAVA_HOME").empty()) return variable("JAVA_HOME");
  std::istringstream folders(variable("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path java = fs::path(folder) / "java";
    if (access(java.c_str(), X_OK) == 0) return fs::canonical(java).parent_path().parent_path();
  }
  throw std::runtime_error("no Java was found; install Java 17 or later, or set JAVA_HOME");
}

void *open_jvm() {
  if (void *loaded = dlopen("libjvm.so", RTLD_NOW | RTLD_NOLOAD)) return loaded;
  if (void *opened = dlopen((java_home() / "lib/server/libjvm.so").c_str(), RTLD_NOW))
    return opened;
  throw std::runtime_error(std::string(dlerror()) + "; set JAVA_HOME to Java 17 or later");
}

std::vector<std::string> options() {
  const fs::path jars = library.parent_path().parent_path() / "share/mimflow/java";
  if (!fs::is_directory(jars))
    throw std::runtime_error(jars.string() + " is missing; copy the SDK as a whole");
  std::string path;
  for (const auto &jar : fs::directory_iterator(jars))
    if (jar.path().extension() == ".jar") path += jar.path().string() + ":";
  path.pop_back();
  // -Xrs leaves Ctrl-C to the host.
  std::vector<std::string> words{"-Djava.class.path=" + path,
                                 "-Xrs",
                                 "-XX:+UseSerialGC",
                                 "-XX:-UsePerfData",
                                 "-XX:MaxRAMPercentage=80",
                                 "-Xmn32m",
                                 "-Djava.awt.headless=true",
                                 "--enable-native-access=ALL-UNNAMED",
                                 "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED"};
  std::istringstream more(variable("MIMFLOW_JAVA_OPTS"));
  for (std::string word; more >> word;) words.push_back(word);
  return words;
}

JavaVM *find_or_create() {
  void *jvm = open_jvm();
  const auto find =
      reinterpret_cast<decltype(&JNI_GetCreatedJavaVMs)>(dlsym(jvm, "JNI_GetCreatedJavaVMs"));
  const auto create = reinterpret_cast<decltype(&JNI_CreateJavaVM)>(dlsym(jvm, "JNI_CreateJavaVM"));
  JavaVM *machine = nullptr;
  jsize count = 0;
  if (find(&machine, 1, &count) == JNI_OK && count > 0) return machine;
  std::vector<std::string> words = options();
  std::vector<JavaVMOption> list;
  for (auto &word : words) list.push_back({word.data(), nullptr});
  JavaVMInitArgs arguments{JNI_VERSION_10, static_cast<jint>(list.size()), list.data(), JNI_FALSE};
  void *environment;
  if (create(&machine, &environment, &arguments) != JNI_OK)
    throw std::runtime_error(
        "Java did not start; it must be 17 or later, and accept MIMFLOW_JAVA_OPTS");
  machine->DetachCurrentThread();
  return machine;
}

// Keeps a thread attached until it ends.
class Attachment {
 public:
  JNIEnv *to(JavaVM *machine) {
    void *environment;
    if (machine->GetEnv(&environment, JNI_VERSION_10) != JNI_OK) {
      if (machine->AttachCurrentThreadAsDaemon(&environment, nullptr) != JNI_OK)
        throw std::runtime_error("Java cannot run on this thread; give it a larger stack");
      attached = machine;
    }
    return static_cast<JNIEnv *>(environment);
  }

  ~Attachment() {
    if (attached) attached->DetachCurrentThread();
  }

 private:
  JavaVM *attached = nullptr;
};

thread_local Attachment attachment;

struct Java {
  JavaVM *const machine = find_or_create();
  struct sigaction on_fault;

  Java() {
    sigaction(SIGSEGV, nullptr, &on_fault);
    JNIEnv *java = attachment.to(machine);
    if (jclass door = java->FindClass("org/mimflow/app/internal/hosts/c/Dispatch")) {
      const jmethodID load = java->GetStaticMethodID(door, "load", "(Ljava/lang/String;)V");
      java->CallStaticVoidMethod(door, load, java->NewStringUTF(library.c_str()));
    }
    if (java->ExceptionCheck()) {
      java->ExceptionClear();
      throw std::runtime_error(
          "Java cannot load mimflow; it must be 17 or later, and a JVM that is already running "
          "needs the SDK's jars on its class path");
    }
  }
};

void run(const std::function<void()> &work) {
  static const Java java;
  // The JVM uses faults in its normal work, and PETSc takes their handler when it starts or ends.
  sigaction(SIGSEGV, &java.on_fault, nullptr);
  JNIEnv *environment = attachment.to(java.machine);
  environment->PushLocalFrame(16);
  work();
  environment->PopLocalFrame(nullptr);
}

// The JVM would fence in the main thread's stack, so another thread works for that one.
class StandIn {
 public:
  StandIn() {
    std::thread([this] { serve(); }).detach();
  }

  void call(const std::function<void()> &work) {
    if (getpid() != process)
      throw std::runtime_error("Java does not survive a fork; fork before the first call");
    std::packaged_task<void()> task([&] { run(work); });
    std::future<void> done = task.get_future();
    {
      const std::lock_guard<std::mutex> lock(mutex);
      pending = std::move(task);
    }
    wake.notify_one();
    done.get();
  }

 private:
  [[noreturn]] void serve() {
    for (;;) {
      std::unique_lock<std::mutex> lock(mutex);
      wake.wait(lock, [this] { return pending.valid(); });
      std::packaged_task<void()> task = std::move(pending);
      lock.unlock();
      task();
    }
  }

  const pid_t process = getpid();
  std::mutex mutex;
  std::condition_variable wake;
  std::packaged_task<void()> pending;
};

}  // namespace

void with_java(const std::function<void()> &work) {
  if (syscall(SYS_gettid) != getpid()) return run(work);
  // It is never destroyed, since its thread never ends.
  static StandIn *const stand_in = new StandIn;
  stand_in->call(work);
}

}  // namespace mimflow
