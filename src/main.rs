//! The `nfe` command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator, but when the system has no more to give, nfe ends as it does at any other limit.
struct EndWhenFull;

#[global_allocator]
static ALLOCATOR: EndWhenFull = EndWhenFull;

fn or_end(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let message = "error[limit]: the system has no more memory for nfe\n = help: allow the process more, or use a smaller model\n";
        let _ = std::io::stderr().write_all(message.as_bytes());
        std::process::exit(3);
    }
    memory
}

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for EndWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_end(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_end(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_end(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

/// glibc sets 64 MiB of address space aside for each thread, even for one that only waits. Under a tight cap, timing
/// would then decide whether anything is left for BDDs.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn share_one_heap_under_a_tight_cap() {
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some_and(|bytes| bytes < 4 << 30) {
        // SAFETY: this only sets a number, and no other thread exists yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    share_one_heap_under_a_tight_cap();
    // Otherwise oxidd reserves 1 GiB for a thread that nfe gives no work.
    // SAFETY: no other thread exists yet.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "1048576") };
    nfe::run_command_line()
}
