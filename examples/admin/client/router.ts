import { watch } from 'vue'
import { createRouter, createWebHistory, type RouteLocationNormalized } from 'vue-router'
import { useAuthStore } from './auth'
import NotFoundPage from './pages/not-found-page.vue'
import OrderPage from './pages/order-page.vue'
import OrdersPage from './pages/orders-page.vue'
import SignInPage from './pages/sign-in-page.vue'
import SignUpPage from './pages/sign-up-page.vue'
import { readTableState } from './table-state'

export const router = createRouter({
  history: createWebHistory(),
  scrollBehavior: (to, from, saved) => saved ?? (to.path !== from.path && { top: 0 }),
  routes: [
    { path: '/', redirect: '/orders' },
    { path: '/sign-in', component: SignInPage, meta: { isForGuests: true } },
    { path: '/sign-up', component: SignUpPage, meta: { isForGuests: true } },
    { path: '/orders', component: OrdersPage, props: ({ query }) => ({ state: readTableState(query) }) },
    { path: '/orders/new', component: OrderPage },
    {
      path: '/orders/:id(\\d{1,9})',
      component: OrderPage,
      props: ({ params }) => ({ id: Number(params.id) }),
    },
    { path: '/:rest(.*)', component: NotFoundPage },
  ],
})

/** Where to send the user instead, if this route is not for them. */
function redirectFor({ meta, query, fullPath }: RouteLocationNormalized, isSignedIn: boolean) {
  if (!isSignedIn && !meta.isForGuests) return { path: '/sign-in', query: { next: fullPath } }
  // Anyone can write a link, so `next` counts only as a path within this app.
  if (isSignedIn && meta.isForGuests) return /^\/\w/.test(String(query.next)) ? String(query.next) : '/'
}

export function guardRoutes() {
  const auth = useAuthStore()

  router.beforeEach(async (to) => {
    // After a reload, this signs in with the stored token.
    await auth.getPromise()
    return redirectFor(to, auth.isAuthenticated)
  })

  // The answer also changes with no navigation: on signing in or out, in any tab, and when the token expires.
  watch(
    () => auth.isAuthenticated,
    (isSignedIn) => {
      const redirect = redirectFor(router.currentRoute.value, isSignedIn)
      if (redirect) void router.replace(redirect)
    },
  )
}
