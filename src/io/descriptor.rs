//! Paths that name an open descriptor, such as `/dev/fd/3`. The file behind one must not be replaced: the
//! shell may have opened it to append, and others may write to it too.

use std::{
    fs::File,
    io,
    os::fd::{AsFd, OwnedFd, RawFd},
    path::Path,
};

/// The descriptor that `path` names, if it names one.
pub(super) fn open(path: &Path) -> Option<io::Result<File>> {
    let number: RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
    let lists_descriptors =
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
    if !lists_descriptors {
        return None;
    }

    let own_process = Path::new("/proc/self").canonicalize();
    let is_own = own_process.is_ok_and(|process| folder.starts_with(process));
    Some(match is_own.then(|| duplicate(number)) {
        Some(Ok(descriptor)) => Ok(descriptor.into()),
        _ => reopen(path),
    })
}

/// A duplicate shares the offset, so what is written through the original afterwards comes after ours.
fn duplicate(number: RawFd) -> io::Result<OwnedFd> {
    match number {
        0 => io::stdin().as_fd().try_clone_to_owned(),
        1 => io::stdout().as_fd().try_clone_to_owned(),
        2 => io::stderr().as_fd().try_clone_to_owned(),
        #[cfg(target_os = "linux")]
        _ => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            let process = pidfd_open(getpid(), PidfdFlags::empty())?;
            Ok(pidfd_getfd(process, number, PidfdGetfdFlags::empty())?)
        }
        #[cfg(not(target_os = "linux"))]
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

fn reopen(path: &Path) -> io::Result<File> {
    // The link's own mode shows how the descriptor was opened.
    if path.symlink_metadata()?.permissions().readonly() {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the descriptor is not open for writing",
        ));
    }
    File::options().append(true).open(path)
}
