/* Prints how many samples EDFlib finds in a file's first signal, or fails as EDFlib does. */
#include <edflib.h>
#include <stdio.h>

int main(int argc, char **argv)
{
  static struct edf_hdr_struct header;

  if (argc != 2 || edfopen_file_readonly(argv[1], &header, EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
    fprintf(stderr, "EDFlib error %d\n", header.filetype);
    return 1;
  }
  printf("%lld\n", header.signalparam[0].smp_in_file);
  return edfclose_file(header.handle);
}
