/* Succeeds if EDFlib, a strict reader, accepts the file that is named. */
#include <edflib.h>
#include <stdio.h>

int main(int argc, char **argv)
{
  static struct edf_hdr_struct header;

  if (argc != 2 || edfopen_file_readonly(argv[1], &header, EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
    fprintf(stderr, "EDFlib's error is %d\n", header.filetype);
    return 1;
  }
  return edfclose_file(header.handle);
}
