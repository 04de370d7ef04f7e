/* The quickest way from our pixels to the screen. With a graphics card that is a texture. Without
 * one, GTK would emulate OpenGL in software, which takes several times as long as handing the
 * pixels to its Cairo renderer. */
#pragma once

#include <gtk/gtk.h>

/* Call before the first window is made. GSK_RENDERER, where it is set, is left alone. */
void galvo_renderer_choose(void);

/* A node that shows opaque @pixels, in Cairo's order and without padding, at @x, 0. */
GskRenderNode *galvo_renderer_new_node(GBytes *pixels, int x, int width, int height);
