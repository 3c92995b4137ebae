# Keeps a script that is loading from changing the user's files: an analysis often saves the draws that the job reads.
#
# The script runs in a scratch tree that mirrors the file system with links, so it can read what it always could. R's
# functions that write, rename or delete are made to put a copy in the place of the link first. Compiled code and other
# programs cannot be made to, so the files in the working folder that the script seems to name are copied beforehand.
# Windows gives few users links. There the script stays in its folder, and only R's own functions are led to the tree.

# The most that is copied beforehand. Each worker does it, and it should take no more than a second or so.
most_copied_bytes <- 256 * 2^20
most_copied_files <- 2000L

# Evaluates `work` in the scratch tree. `source` is the script's text.
in_scratch_tree <- function(source, work) {
  tree <- scratch_tree(source)
  start <- tree$enter(getwd())
  undo <- list()
  redirect <- function(package, names, change) {
    for (name in names) undo <<- c(undo, prefix_function(package, name, change))
  }
  on.exit({
    setHook(packageEvent("data.table", "onLoad"), NULL, "replace")
    for (step in undo) step()
    try(setwd(tree$original(getwd())))
  })
  setwd(start)
  own <- tree$own
  redirect("base", c("file", "gzfile", "bzfile", "xzfile"), bquote(description <- .(tree$open)(description, open)))
  redirect("base", "setwd", bquote(dir <- .(tree$enter)(dir)))
  redirect("base", "unlink", bquote(x <- .(own)(c(x[file.exists(x)], Sys.glob(as.character(x))), FALSE)))
  redirect("base", "file.remove", bquote(return(.(file.remove)(.(own)(c(...), FALSE)))))
  redirect("base", "file.create", bquote(return(.(file.create)(.(own)(c(...), FALSE), showWarnings = showWarnings))))
  redirect("base", "file.append", bquote(file1 <- .(own)(file1)))
  redirect("base", "file.rename", bquote(list2env(list(from = .(own)(from), to = .(own)(to, FALSE)), environment())))
  redirect("base", "file.copy", bquote(to <- .(tree$receive)(from, to)))
  redirect("utils", "download.file", bquote(destfile <- .(own)(destfile)))
  redirect("grDevices", c("pdf", "postscript"), bquote(file <- .(own)(file, FALSE)))
  devices <- c("png", "jpeg", "tiff", "bmp", "svg", "cairo_pdf")
  redirect("grDevices", devices, bquote(filename <- .(own)(filename, FALSE)))
  setHook(packageEvent("data.table", "onLoad"), function(...) {
    redirect("data.table", "fwrite", bquote(file <- .(own)(file)))
  })
  work
}

# Makes a package's function run `code` first. Returns a function that undoes it.
prefix_function <- function(package, name, code) {
  original <- changed <- get(name, asNamespace(package))
  body(changed) <- call("{", code, body(original))
  bind <- function(f) {
    attached <- intersect(paste0("package:", package), search())
    for (place in c(asNamespace(package), lapply(attached, as.environment))) {
      unlockBinding(name, place)
      assign(name, f, place)
    }
  }
  bind(changed)
  function() bind(original)
}

scratch_tree <- function(source) { # nolint: cyclocomp_linter. It adds up the branches of the functions inside.
  linked <- getOption("warpbridge.links", .Platform$OS.type == "unix")
  absolute <- function(path) normalizePath(path, "/", FALSE)
  temporary <- absolute(tempdir())
  root <- file.path(temporary, "tree")
  remove <- file.remove
  copy <- file.copy
  is_under <- function(path, folder) startsWith(paste0(path, "/"), paste0(folder, "/"))
  is_link <- function(path) !Sys.readlink(path) %in% c("", NA)
  in_tree <- function(folder) paste0(root, sub("^([A-Za-z]):", "/\\1", absolute(folder)))
  original <- function(path) if (is_under(path, root)) sub("^$", "/", substring(path, nchar(root) + 1L)) else path

  # The tree's own folder for a folder, with a link for each entry. R's temporary folder and devices need none.
  mirror <- function(folder) {
    folder <- absolute(folder)
    if (any(is_under(folder, c(temporary, "/dev", "/proc")))) {
      return(folder)
    }
    if (!linked) {
      dir.create(in_tree(folder), showWarnings = FALSE, recursive = TRUE)
      return(in_tree(folder))
    }
    place <- if (folder == "/") root else file.path(mirror(dirname(folder)), basename(folder))
    if (is_link(place)) remove(place)
    if (dir.create(place, showWarnings = FALSE)) {
      entries <- list.files(folder, all.files = TRUE, no.. = TRUE)
      if (length(entries)) file.symlink(file.path(folder, entries), file.path(place, entries))
    }
    place
  }

  # The path at which a file can be changed. `keep` says whether its content is needed.
  own_one <- function(path, keep) {
    path <- sub("^file://", "", path)
    if (path %in% c(NA, "", "stdin", "clipboard") || startsWith(path, "|") || !dir.exists(dirname(path))) {
      return(path)
    }
    if (dir.exists(path)) {
      return(mirror(path))
    }
    place <- file.path(mirror(dirname(path)), basename(path))
    if (is_under(place, root) && (is_link(place) || !linked && !file.exists(place))) {
      target <- absolute(if (linked) place else path)
      if (linked) remove(place)
      if (keep && file.exists(target)) copy(target, place, copy.date = TRUE)
    }
    place
  }
  own <- function(paths, keep = TRUE) if (is.character(paths)) unname(vapply(paths, own_one, "", keep)) else paths
  files_in <- function(paths) {
    inside <- list.files(paths, all.files = TRUE, full.names = TRUE, recursive = TRUE)
    c(paths[file.exists(paths) & !dir.exists(paths)], inside)
  }

  list(
    own = own, original = original,
    open = function(path, mode) {
      if (!is.character(path) || length(path) != 1L || !mode[1L] %in% c("r", "rt", "rb")) {
        return(own(path, !startsWith(mode[1L], "w")))
      }
      written <- file.path(in_tree(dirname(path)), basename(path))
      if (file.exists(written) && !dir.exists(written) && is_under(absolute(written), root)) written else path
    },
    receive = function(from, to) {
      to <- own(to)
      if (length(to) == 1L && dir.exists(to)) own(files_in(file.path(to, basename(from))))
      to
    },
    enter = function(folder) {
      if (!linked) {
        return(folder)
      }
      place <- own(folder)
      entries <- list.files(place, full.names = TRUE)
      files <- files_in(entries[name_stem(basename(entries)) %in% quoted_stems(source)])
      files <- utils::head(files[order(file.size(files))], most_copied_files)
      own(files[which(cumsum(file.size(files)) <= most_copied_bytes)])
      place
    }
  )
}

# "chain" for chain-1.csv, which a script may write as sprintf("chain-%d.csv", i) or paste0("chain", ...).
name_stem <- function(names) sub("^([[:alpha:]]+|.).*$", "\\1", names)

quoted_stems <- function(source) {
  name_stem(sub("^.(\\./)?", "", regmatches(source, gregexpr("[\"'](\\./)?[[:alnum:]_]+", source))[[1L]]))
}
