/* Finds an annotation's twin: the same event after a trip through a file, which rounds times, has
 * no room for control characters and may cut a long text short. */
#pragma once

#include "formats/annotation.h"

gboolean galvo_annotations_are_twins(const GalvoAnnotation *a, const GalvoAnnotation *b);

/* Its members are borrowed, and may be twins of each other. */
typedef struct GalvoAnnotationSet GalvoAnnotationSet;

GalvoAnnotationSet *galvo_annotation_set_new(void);
GalvoAnnotationSet *galvo_annotation_set_new_of(const GArray *annotations);
void galvo_annotation_set_free(GalvoAnnotationSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoAnnotationSet, galvo_annotation_set_free)

void galvo_annotation_set_add(GalvoAnnotationSet *set, const GalvoAnnotation *annotation);

/* Removes one twin of @annotation and returns it; NULL if there is none. */
const GalvoAnnotation *galvo_annotation_set_take(GalvoAnnotationSet *set,
                                                 const GalvoAnnotation *annotation);
